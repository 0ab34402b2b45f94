# SPDX-License-Identifier: GPL-3.0-or-later
# The types and docstrings of the C++ module. tests/python/qa_stubs.py holds them to the bindings,
# and docstrings.py attaches the docstrings at import, with the lists of keys from keys.csv.

from typing import Any, Callable, Iterable, Mapping, Sequence

import gnuradio.gr as gr
from numpy.typing import ArrayLike, NDArray
import numpy as np

_Samples = NDArray[np.complex64]
_Bits = Iterable[int] | str

class Carrier:
    """The radio carrier: what all users of a cell share.

    A slot of the carrier is a grid of `symbols_per_slot` OFDM symbols by `n_subcarriers`
    subcarriers. A physical resource block (PRB) is 12 neighbouring subcarriers. In LTE, what is
    called a slot here is a subframe of 1 ms.

    A carrier is made from keys and cannot be changed. Each key is also an attribute. An unknown
    key or a forbidden value raises ValueError.

    Example:
        >>> carrier = pucch.Carrier(standard="nr", scs_khz=30, n_prb=24, cell_id=1)
        >>> carrier.symbols_per_slot, carrier.n_subcarriers, carrier.slot_duration_s
        (14, 288, 0.0005)
    """

    standard: str
    scs_khz: int
    n_prb: int
    cyclic_prefix: str
    cell_id: int
    center_frequency_hz: float
    half_subcarrier_shift: bool
    offset_to_carrier: int
    bwp_start_prb: int
    bwp_n_prb: int
    tdd: dict[str, Any] | None
    n_subcarriers: int
    """The width of the grid, which is 12 times `n_prb`."""
    symbols_per_slot: int
    """The OFDM symbols of a slot: 14, or 12 with the extended prefix."""
    slots_per_frame: int
    """The slots of a frame of 10 ms."""
    slot_duration_s: float
    """The length of a slot in seconds, as the mean over a subframe."""
    def __init__(self, **keys: Any) -> None: ...
    def to_dict(self) -> dict[str, Any]:
        """Returns the keys that make this carrier."""
    def replace(self, **changes: Any) -> Carrier:
        """Returns a copy with these keys changed. None gives a key its default."""
    def uplink_symbols(self, slot: int) -> list[int]:
        """Returns the symbols of a slot on which PUCCH may be sent: the uplink and flexible ones.

        Args:
            slot: The slot, counted from the start of frame 0.

        Example:
            >>> tdd = {"period_ms": 5, "dl_slots": 3, "dl_symbols": 10, "ul_slots": 1}
            >>> pucch.Carrier(tdd=tdd).uplink_symbols(3)
            [10, 11, 12, 13]
        """

class Resource:
    """Where and how one user sends its PUCCH (physical uplink control channel).

    A resource names a format, a place in the grid, and the codes that keep its user apart from
    others in that place. One use of it is an occasion, which lasts one slot unless it is
    repeated. The carrier that it is used with says whether NR's or LTE's format is meant.

    A resource is made from keys and cannot be changed. Each key is also an attribute, which
    reads None if the key was not given and its default depends on others. An unknown key, a
    forbidden value, or a key that the format would ignore raises ValueError.

    In the keys below, a PRB is a block of 12 subcarriers, DMRS is the demodulation reference
    signal (the pilots), and UCI is the payload, whose fields `Uci` describes.

    Example:
        >>> resource = pucch.Resource(format="1", n_symbols=14, start_prb=0, second_hop_prb=24)
        >>> resource.replace(initial_cyclic_shift=6).initial_cyclic_shift
        6
        >>> pucch.Resource(format="1a", n_pucch=7, delta_shift=2).n_pucch  # For an LTE carrier
        7
    """

    format: str
    start_symbol: int
    n_symbols: int | None
    start_prb: int
    n_prb: int
    second_hop_prb: int | None
    initial_cyclic_shift: int
    occ_index: int
    occ_length: int | None
    group_hopping: str | bool | None
    hopping_id: int | None
    rnti: int
    scrambling_id: int | None
    dmrs_scrambling_id: int | None
    interlace0: int | None
    interlace1: int | None
    dmrs_transform_precoding: bool
    sub_slot_symbols: int | None
    dmrs_bundling: bool
    bundling_slots: int | None
    hopping_interval: int | None
    n_pucch_port1: int | list[int] | None
    selection_table: str | None
    n_pucch_repeated: int | None
    n_pucch_repeated_port1: int | None
    n_id_pucch: int | None
    cdm_index: int
    dmrs_cyclic_shift: int
    delta_ss: int
    n_id_csh_dmrs: int | None
    sequence_hopping: bool
    n_ports: int
    """The antenna ports on which it is sent: 2 with `n_pucch_port1`, and otherwise 1."""
    slot_count: int
    """The slots of one occasion. That is `n_slots`, unless those are sub-slots."""
    additional_dmrs: bool
    pi2bpsk: bool
    max_code_rate: float | None
    n_slots: int
    inter_slot_hopping: bool
    n_pucch: int | list[int]
    delta_shift: int
    n_cs_an: int
    n_rb_cqi: int
    shortened: bool
    period_slots: int | None
    offset_slots: int
    variants: dict[str, Any]
    sr_resource: Resource | None
    bwp_start_prb: int | None
    bwp_n_prb: int | None
    def __init__(self, **keys: Any) -> None: ...
    def to_dict(self) -> dict[str, Any]:
        """Returns the format, and every key that differs from its default."""
    def replace(self, **changes: Any) -> Resource:
        """Returns a copy with these keys changed. None gives a key its default."""

class Channel:
    """A simulated radio channel, with independent fading and noise at each antenna.

    On the grid, antenna r receives y[r] = h[r] x + n[r], where x is what was sent, the gain h
    has a mean power of 1, and the noise n has a power of 10^(-snr_db / 10). The impairments add
    what a real cell and a real receiver add to that. Their levels are per resource element, in
    dB above the noise, unless a key says otherwise.

    A channel only describes: `fading_channel`, `Simulator` and `draw_channel` apply it. It is
    made from keys and cannot be changed. Each key is also an attribute.

    Example:
        >>> channel = pucch.Channel(profile="TDLC300", doppler_hz=100, snr_db=0, n_rx=2, tone_db=20)
        >>> len(channel.taps), channel.impairments
        (12, {'tone_db': 20.0})
    """

    profile: str
    delay_spread_ns: float | None
    doppler_hz: float
    snr_db: float | None
    n_rx: int
    timing_offset_s: float
    cfo_hz: float
    antenna_gain_db: list[float] | None
    extra_noise_db: list[float] | None
    interferer_db: float | None
    tone_db: float | None
    tone_hz: float | None
    impulse_db: float | None
    impulse_symbol: int | None
    other_cell_db: float | None
    other_cell_id: int | None
    image_db: float | None
    phase_noise_hz: float | None
    impairments: dict[str, Any]
    """Those keys of the impairments that are set, with their values."""
    taps: list[tuple[float, float]]
    """The delay in seconds and the power of each echo. The powers add up to 1."""
    def __init__(self, **keys: Any) -> None: ...
    def to_dict(self) -> dict[str, Any]:
        """Returns the keys that make this channel."""
    def replace(self, **changes: Any) -> Channel:
        """Returns a copy with these keys changed. None gives a key its default."""

class UciSize:
    """The number of bits in each field of a `Uci`, which is what a receiver has to be told.

    Example:
        >>> pucch.UciSize(harq_ack=2, csi_part1=8).total
        10
    """

    harq_ack: int
    sr: int
    csi_part1: int
    csi_part2: int
    total: int
    """The number of bits in all four fields."""
    def __init__(self, *, harq_ack: int = ..., sr: int = ..., csi_part1: int = ...,
                 csi_part2: int = ...) -> None: ...
    def to_dict(self) -> dict[str, int]:
        """Returns the size of each field that has bits."""

class Uci:
    """Uplink control information (UCI): the bits that one PUCCH carries.

    Give each field as a sequence of 0 and 1, or as text such as "1010". It reads back as a
    list.

    Example:
        >>> uci = pucch.Uci(harq_ack=[1, 0], csi_part1="1101")
        >>> uci.bits, uci.size
        ([1, 0, 1, 1, 0, 1], UciSize(harq_ack=2, csi_part1=4))
    """

    harq_ack: list[int]
    sr: list[int]
    csi_part1: list[int]
    csi_part2: list[int]
    size: UciSize
    """The number of bits in each field."""
    bits: list[int]
    """All bits in one list, in the order `harq_ack`, `sr`, `csi_part1`, `csi_part2`."""
    def __init__(self, *, harq_ack: _Bits = ..., sr: _Bits = ..., csi_part1: _Bits = ...,
                 csi_part2: _Bits = ...) -> None: ...
    def to_dict(self) -> dict[str, list[int]]:
        """Returns the bits of each field that has any."""

class PucchConfig:
    """What a cell's radio resource control (RRC) gives a phone: its resources and their uses.

    From this, `select_pucchs` chooses what the phone sends in each slot, by the procedures of
    TS 38.213 9.2 or TS 36.213 10.1. It is made from keys and cannot be changed. A key such as
    `sr.resource` stands for the key `resource` within `sr`. A DCI is the downlink control
    message that schedules data and so asks for a HARQ-ACK.

    Example:
        >>> config = pucch.PucchConfig(
        ...     rnti=0x4601, resources={0: {"format": "1"}}, resource_sets=[{"resources": [0]}],
        ...     sr=[{"resource": 0, "period_slots": 10}])
        >>> config.resources[0].format
        '1'
    """

    rnti: int
    resources: dict[int, Resource]
    frame_is_known: bool
    def __init__(self, **keys: Any) -> None: ...
    def to_dict(self) -> dict[str, Any]:
        """Returns every key that differs from its default."""
    def replace(self, **changes: Any) -> PucchConfig:
        """Returns a copy with these keys changed. None gives a key its default."""

class Dci:
    """What a downlink control message (DCI) says about the resource of its HARQ-ACK.

    If one HARQ-ACK answers several, this is the last of them. It is made from keys and cannot
    be changed. Each key is also an attribute.

    Example:
        >>> pucch.Dci(pri=3, first_cce=4, n_cce=16).pri
        3
    """

    pri: int
    first_cce: int
    n_cce: int
    common: bool
    subframe_index: int
    n_pdsch: int
    sub_slot: int
    secondary: bool
    first_cces: list[int]
    def __init__(self, **keys: Any) -> None: ...
    def to_dict(self) -> dict[str, Any]:
        """Returns every key that differs from its default."""
    def replace(self, **changes: Any) -> Dci:
        """Returns a copy with these keys changed. None gives a key its default."""

class Pending:
    """What a phone has to send in a slot. SR and CSI go out only in their own occasions.

    Args:
        harq_ack: The HARQ-ACK bits. In LTE TDD they are the codewords of one subframe after
            another.
        dci: The DCI that they answer. None stands for `Dci()`.
        sr: A bit for each entry of the configuration's `sr`. Missing ones are 0.
        csi: For each entry of the configuration's `csi`, its bits, or a `Uci` with both parts.
            A report without bits is not sent.
        sr_symbol: With `period_symbols`, the first symbol at which an SR may start.

    Example:
        >>> pucch.Pending(harq_ack="10", dci=pucch.Dci(pri=1), sr=[1]).harq_ack
        [1, 0]
    """

    harq_ack: list[int]
    """The HARQ-ACK bits."""
    dci: Dci
    """The DCI that the HARQ-ACK answers."""
    sr: list[int]
    """A bit for each scheduling request of the configuration."""
    csi: list[Uci]
    """The parts of each CSI report of the configuration."""
    sr_symbol: int
    """The first symbol at which an SR with `period_symbols` may start."""
    def __init__(self, harq_ack: _Bits = ..., dci: Dci | None = ..., sr: _Bits = ...,
                 csi: Iterable[_Bits | Uci] = ..., sr_symbol: int = ...) -> None: ...

class Pucch:
    """One PUCCH of a phone, as `select_pucchs` chooses it or a `Receiver` finds it."""

    resource: Resource
    """Its resource, with the phone's RNTI and only the PRBs that it uses."""
    uci: Uci
    """What it tells the cell, after bundling and dropping."""
    id: int | None
    """NR's resource id, or LTE's `n_pucch`. It is None on a common resource."""
    r_pucch: int | None
    """Which of NR's 16 common resources it uses, or None."""
    reports: list[int]
    """The entries of the configuration's `csi` that it carries."""
    coded_uci: Uci
    """What is modulated: `uci` without an SR that only the choice of resource tells."""

class User:
    """One user of a carrier, as the blocks, the simulator and scenario files know it.

    A fixed user has one `resource` and one size of `uci`. A phone has a `config` instead, and
    chooses each PUCCH as a real one does.

    Args:
        name: What results and messages call the user.
        resource: Where and how a fixed user sends.
        uci: For each field of a fixed user's payload, a count of random bits, or the bits
            themselves. A `Uci` or a `UciSize` will do too.
        power_db: The power per resource element, in dB above 1.
        activity: The share of occasions in which test traffic sends, from 0 to 1. For a phone
            it is the share of slots with a HARQ-ACK.
        unlisted: If true, transmitters send the user, but receivers, counters and reports leave
            it out.
        config: A phone's configuration.

    Raises:
        TypeError: Unless there is either a resource with its UCI, or a configuration.

    Example:
        >>> user = pucch.User("ue1", pucch.Resource(format="3"), {"harq_ack": [1], "csi_part1": 20})
        >>> user.size
        UciSize(harq_ack=1, csi_part1=20)
    """

    name: str
    """What results and messages call the user."""
    resource: Resource | Any  # None for a phone, which callers rule out by `config`
    """A fixed user's resource. It is None for a phone."""
    config: PucchConfig | None
    """A phone's configuration. It is None for a fixed user."""
    size: UciSize
    """The number of bits in each field of a fixed user's payload."""
    uci: dict[str, int | list[int]]
    """For each field that test traffic sends, a count of random bits or the bits themselves."""
    power_db: float
    """The power per resource element, in dB above 1."""
    activity: float
    """The share of occasions in which test traffic sends, from 0 to 1."""
    unlisted: bool
    """Whether receivers, counters and reports leave the user out."""
    def __init__(self, name: str, resource: Resource | None = ...,
                 uci: Mapping[str, Any] | Uci | UciSize | None = ..., power_db: float = ...,
                 activity: float = ..., unlisted: bool = ...,
                 config: PucchConfig | None = ...) -> None: ...
    def replace(self, **changes: Any) -> User:
        """Returns a copy with these arguments changed."""

class PlanSymbol:
    """What one OFDM symbol of a transmission is: a row of a `Plan`.

    Where each PRB can be shared with other users, as in an interlace, a symbol has one of these
    for each PRB.
    """

    symbol: int
    """The symbol's number in the slot."""
    hop: int
    """The hop that it belongs to, from 0. The count goes on through the sub-slots of a slot."""
    port: int
    """The antenna port, 0 or 1."""
    start_prb: int
    """Its lowest PRB, counted from the carrier's first."""
    n_prb: int
    """Its width in PRBs."""
    kind: str
    """Whether it carries data, the reference signal (DMRS), or both."""
    group: int | None
    """The group u of the base sequence, 0 to 29. It is None if the symbol has no such sequence."""
    number: int
    """The number v of the base sequence within its group, 0 or 1."""
    cyclic_shift: int
    """The cyclic shift in twelfths of a symbol, with the hopping included."""
    cover_index: int
    """Which of the orthogonal covers the user has."""
    cover: complex
    """The weight that this cover gives this symbol."""
    block_cover: list[complex]
    """The weight of each repeat of a value, where values are spread within the symbol."""
    sequence: list[complex]
    """A value for each subcarrier: the base sequence with shift and cover applied, or zero."""

class Plan:
    """One user's transmission in one slot, symbol by symbol, short of the bits that it carries.

    `plan` makes one. It is a sequence of `PlanSymbol`, and it prints as a table.
    """

    symbols: list[PlanSymbol]
    """The symbols, channel by channel, and those of each channel in time order."""
    n_ports: int
    """The number of antenna ports, which share the power."""
    def __len__(self) -> int: ...
    def __getitem__(self, index: int) -> PlanSymbol: ...

class LteChannel:
    """The place and the codes of an LTE channel in half a subframe, as `lte_channel` gives them."""

    block: int
    """The block m of TS 36.211 5.4.3. Blocks are counted inwards from the carrier's edges."""
    prb: int
    """The PRB on which that block lies in this half."""
    index: int
    """The channel's number n' within the block (TS 36.211 5.4.1 and 5.4.2)."""
    cyclic_shift: int
    """The cyclic shift, 0 to 11, before the cell's hopping."""
    data_cover: int
    """The row of the table of covers for the data symbols."""
    walsh_code: int
    """For ACK/NACK, which of ++++, +-+-, ++-- and +--+ that row is, from 0."""
    dmrs_cover: int
    """The row of the table of covers for the DMRS symbols."""

class OfdmTiming:
    """Where a carrier's OFDM symbols lie at a sample rate (TS 38.211 5.3.1, TS 36.211 5.6).

    Args:
        carrier: The carrier.
        sample_rate: In samples a second. It has to hold the carrier and give whole prefixes, so
            it is a multiple of 128 subcarrier spacings, or of 4 with the extended prefix. None
            takes the smallest FFT of a power of two that the carrier fills to at most 85 %.

    Example:
        >>> timing = pucch.OfdmTiming(pucch.Carrier(n_prb=25))
        >>> timing.sample_rate, timing.fft_size, timing.slot_length(0), timing.prefix_length(0, 1)
        (7680000.0, 512, 7680, 36)
    """

    sample_rate: float
    """The rate in samples a second."""
    fft_size: int
    """The samples of a symbol without its prefix."""
    def __init__(self, carrier: Carrier, sample_rate: float | None = ...) -> None: ...
    def prefix_length(self, slot: int, symbol: int) -> int:
        """Returns the length of the cyclic prefix of this symbol of this slot, in samples."""
    def slot_length(self, slot: int) -> int:
        """Returns the samples of this slot. Above 30 kHz, the slots of a subframe differ."""
    def start(self, slot: int, symbol: int = ...) -> int:
        """Returns the number of samples from the start of slot 0 to this symbol of this slot."""

class Result:
    """What a `Receiver` found for a fixed user in one slot, or one PUCCH of a phone.

    All of its numbers are finite.
    """

    detected: bool
    """Whether the receiver decided that the user sent something."""
    occasion: bool
    """Whether this slot ends one of the user's occasions. If not, the other fields are empty."""
    uci: Uci | None
    """The bits, or None if nothing was detected. `csi_part2` is empty if only that part failed."""
    snr_db: float
    """The estimated SNR per resource element and antenna in this occasion, in dB."""
    timing_offset_s: float
    """The channel's mean delay in seconds. Late is positive."""
    cfo_hz: float
    """The carrier frequency offset in Hz. It is 0 where each hop is one symbol."""
    metric: float
    """The evidence relative to the threshold. Detection needs 1, and the CRC if there is one. It
    is 0 if the occasion was so plainly empty that it was not searched."""
    user: int | None
    """The user's place among the listed users. It is None if the air cannot tell who sent."""
    pucch: Pucch | None
    """The PUCCH that a phone sent. It is None for a fixed user."""
    csi: dict[str, int] | None
    """The numbers in a phone's CSI reports, such as cqi, ri and pmi. It is None for a fixed user.
    """
    frame: int | None
    """The frame's number modulo `frame_period`, if a phone's reports have shown it, or None."""
    frame_period: int | None
    """The frames within which `frame` is known: 1 until it is, and None for a fixed user."""

class Receiver:
    """Detects and decodes the PUCCHs of any set of users of one carrier.

    It takes the grid of antenna r to be y[r] = h[r] x + n[r], summed over the users, where x is
    a user's grid from `modulate`. It is told neither the channel h nor the power of the noise
    n. For each occasion it finds the most likely payload, and reports it if the evidence passes
    a threshold that an empty resource passes with the probability `false_alarm`.

    It follows each user's timing and frequency offset and collects repetitions, so give it the
    slots in order. Detection releases the GIL.

    Args:
        carrier: The carrier.
        users: Each is a `User`, or a pair of a `Resource` and a `UciSize`. Unlisted users are
            left out, and get no result.
        false_alarm: The probability that an empty occasion is reported as detected. 1 turns the
            test off.
        list_size: The number of paths that the polar decoder keeps, from 1 to 64.
        algorithm: "likelihood" uses DMRS and data together. "conventional" estimates the
            channel from the DMRS alone, and then decodes.

    Raises:
        ValueError: If a user does not fit the carrier.

    Warns:
        UserWarning: For each of the users' `collisions` and `departures`.

    Example:
        >>> carrier, resource = pucch.Carrier(n_prb=25), pucch.Resource(format="1")
        >>> grid = pucch.modulate(carrier, resource, 0, pucch.Uci(harq_ack=[1, 0]))
        >>> receiver = pucch.Receiver(carrier, [(resource, pucch.UciSize(harq_ack=2))])
        >>> [result] = receiver.detect(grid, 0)
        >>> result.detected, result.uci.harq_ack
        (True, [1, 0])
    """

    def __init__(self, carrier: Carrier, users: Sequence[tuple[Resource, UciSize] | User],
                 false_alarm: float = ..., list_size: int = ..., algorithm: str = ...) -> None: ...
    def detect(self, grids: ArrayLike, slot: int) -> list[Result]:
        """Looks for every user in one slot.

        Args:
            grids: Complex, of shape (symbols, subcarriers), or (antennas, symbols, subcarriers) for
                up to 8 antennas.
            slot: The slot, counted from the start of frame 0.

        Returns:
            One result for each fixed user, and then one for each PUCCH that was found of the
            phones. Repetitions are combined over calls, and reported in their last slot.
        """
    def expect(self, user: int, slot: int, n_harq_ack: int, dci: Dci | None = ...) -> None:
        """Tells the receiver what a phone's DCIs ask for in a slot that is still to come.

        It then tries only that, and so has the sensitivity that it has for a fixed user.

        Args:
            user: The phone's place among the listed users.
            slot: The slot of the HARQ-ACK.
            n_harq_ack: The number of HARQ-ACK bits, or 0 for none.
            dci: The DCI. None stands for `Dci()`.

        Raises:
            ValueError: If the user is no phone, or has no resource for this.
        """
    def detect_many(self, batch: ArrayLike, slots: Sequence[int]) -> list[list[Result]]:
        """Does what `detect` does for several slots, in order.

        Args:
            batch: Complex, of shape (n, symbols, subcarriers) or (n, antennas, symbols,
                subcarriers).
            slots: The n slots that these grids are.

        Returns:
            The list of results of each slot, so `results[i][user]` for fixed users.
        """
    def reset(self) -> None:
        """Forgets the tracked offsets and noise, and unfinished repetitions."""

class Simulator:
    """A Monte-Carlo simulation of a link, with this module's own transmitter and receiver.

    Each user's channel gets new taps for each occasion, which then fade with its Doppler
    spectrum. This is what `pucch sim` runs. It releases the GIL, so use one for each thread.

    Args:
        carrier: The carrier.
        users: The users, who send test traffic.
        channels: One for each user, all with the same `n_rx` and impairments. Their `snr_db` is
            not read.
        sample_rate: If given, the signal goes through OFDM and a filter at this many samples a
            second. Otherwise the channel multiplies the grid, which is quicker.
        false_alarm: As for `Receiver`.
        list_size: As for `Receiver`.
        algorithm: As for `Receiver`, or "genie", which is told the true channel.

    Example:
        >>> user = pucch.User("ue1", pucch.Resource(format="1"), {"harq_ack": 2})
        >>> simulator = pucch.Simulator(pucch.Carrier(), [user], [pucch.Channel(profile="AWGN")])
        >>> [counts] = simulator.run(snr_db=0, seed=1, batch=0, n_slots=100)
        >>> trials, errors, _ = counts["bler"]
        >>> trials, errors
        (100, 0)
    """

    def __init__(self, carrier: Carrier, users: Sequence[User], channels: Sequence[Channel],
                 sample_rate: float | None = ..., false_alarm: float = ..., list_size: int = ...,
                 algorithm: str = ...) -> None: ...
    def run(self, snr_db: float, seed: int, batch: int, n_slots: int,
            n_empty: int = ...) -> list[dict[str, tuple[int, int, int]]]:
        """Runs one batch, whose counts depend on the arguments alone.

        A few slots that are not counted come first, in which the receiver learns the offsets.

        Args:
            snr_db: The SNR per resource element and antenna, in dB, for a user at 0 dB.
            seed: Seeds the bits, the fading and the noise.
            batch: The batch's number. Batches with different numbers are independent.
            n_slots: The slots in which the users send their traffic.
            n_empty: Further slots in which they take turns to be silent, and only that is counted.

        Returns:
            For each listed user, a mapping from each metric to a tuple of the trials, the errors,
            and the sum of each occasion's errors squared, which shows how much they cluster. The
            metrics are "bler" (payloads not reported bit for bit), "wrong" (payloads reported with
            other bits), "ack_miss" (ACK bits not reported as ACK), "nack_to_ack" (NACK bits
            reported as ACK), "dtx_to_ack" (bits of empty occasions reported as ACK) and
            "false_alarm" (empty occasions reported as detected).
        """
    def draw_grids(self, snr_db: float, seed: int, n_slots: int) -> _Samples:
        """Returns what the receiver is given in the first slots of batch 0.

        Without impairments there is noise only on the users' PRBs, and on those beside and mirrored
        to them.

        Args:
            snr_db: As for `run`.
            seed: As for `run`.
            n_slots: The number of slots.

        Returns:
            A complex64 array of shape (n_slots, antennas, symbols, subcarriers).
        """

class BeaconPlace:
    """Where the synchronisation beacon lies in each frame, as `beacon_place` gives it."""

    slot: int
    """Its slot in the frame."""
    start_symbol: int
    """Its first OFDM symbol in that slot."""
    n_symbols: int
    """Its length in OFDM symbols."""
    start_prb: int
    """Its lowest PRB."""
    n_prb: int
    """Its width in PRBs."""

class SyncStatus:
    """What a `slot_sync` knows of the signal at one moment."""

    locked: bool
    """Whether it knows where the slots are."""
    timing_offset_s: float
    """Where frames start, in seconds within half a frame of time 0. In timed mode, the latency."""
    cfo_hz: float
    """The carrier frequency offset in Hz."""
    clock_ppm: float
    """The sample clock's offset in ppm. It is positive if a frame has too many samples."""
    slots: int
    """The number of slots that it has passed on."""
    slots_dropped: int
    """The number of slots that it has left out between those, as after a radio's overflow."""
    locks: int
    """The number of times that it has acquired the timing."""
    gaps: int
    """The number of gaps in the input by its `rx_time` tags, which are a radio's overflows."""

class SyncLock:
    """Where one slot was found to start, and at what offsets. `slot_sync.start_from` takes one.

    Args:
        slot: The slot's number. With a beacon, it is a slot that has the beacon.
        time_s: Its start in seconds, from the first sample or by the `rx_time` tags.
        cfo_hz: The carrier frequency offset in Hz.
        clock_ppm: The sample clock's offset in parts per million.

    Example:
        >>> pucch.SyncLock(slot=0, time_s=0.0025, cfo_hz=300).cfo_hz
        300.0
    """

    slot: int
    """The slot's number."""
    time_s: float
    """Its start in seconds, from the first sample, or by the `rx_time` tags if there are any."""
    cfo_hz: float
    """The carrier frequency offset in Hz."""
    clock_ppm: float
    """The sample clock's offset in parts per million."""
    def __init__(self, slot: int, time_s: float, cfo_hz: float = ...,
                 clock_ppm: float = ...) -> None: ...

class UserCounts:
    """What became of one user's occasions, as `error_counter.counts` gives it.

    `acks`, `nacks`, `detected` and `dtx` come from the results alone, so they count without a
    transmitter too.
    """

    user: str
    """The user's name."""
    sent: int
    """The occasions in which it sent: the sum of `received`, `missed` and `wrong`."""
    received: int
    """The occasions that were sent, and reported bit for bit."""
    missed: int
    """The occasions that were sent, and not reported or reported without their CSI part 2."""
    wrong: int
    """The occasions that were sent, and reported with other bits."""
    empty: int
    """The occasions in which nothing was sent."""
    false_alarms: int
    """The empty occasions that were reported as detected."""
    snr_db: float | None
    """The mean of the SNR estimates of all that was sent, taken in power and given in dB."""
    acks: int
    """The HARQ-ACK bits that were reported as ACK."""
    nacks: int
    """The HARQ-ACK bits that were reported as NACK."""
    detected: int
    """The occasions in which something was detected."""
    dtx: int
    """The occasions in which nothing was detected."""
    recent_snr_db: float | None
    """The SNR in dB over the last hundred or so occasions that were sent.

    Without a sender it is over those that were detected, which favours the strong ones.
    """

def plan(carrier: Carrier, resource: Resource, slot: int, uci: Uci | None = ...) -> Plan:
    """Works out the PRBs, sequence, cyclic shift and cover of each symbol of a transmission.

    Args:
        carrier: The carrier.
        resource: The user's resource.
        slot: The slot, counted from the start of frame 0.
        uci: Give the bits to see the cyclic shift (format 0) or the resource (with an
            `sr_resource`) that they choose.

    Returns:
        The plan, which prints as a table.

    Example:
        >>> resource = pucch.Resource(format="1", n_symbols=4, second_hop_prb=24)
        >>> [(symbol.start_prb, symbol.kind) for symbol in pucch.plan(pucch.Carrier(), resource, 0)]
        [(0, 'dmrs'), (0, 'data'), (24, 'dmrs'), (24, 'data')]
    """

def modulate(carrier: Carrier, resource: Resource, slot: int, uci: Uci,
             port: int = ...) -> _Samples:
    """Makes the grid of one slot that carries a payload, with its reference signal (DMRS).

    The elements have a mean power of 1, or of a half on each of two antenna ports. To have
    several users, add their grids.

    Args:
        carrier: The carrier.
        resource: The user's resource.
        slot: The slot, counted from the start of frame 0.
        uci: The bits to send.
        port: The antenna port, 0 or 1.

    Returns:
        A complex64 array of shape (symbols, 12 * carrier.n_prb). It is all zeros for no bits,
        for a negative SR alone, and between the resource's occasions.

    Raises:
        ValueError: If the resource does not fit the carrier, or the bits do not fit the
            resource.

    Example:
        >>> grid = pucch.modulate(pucch.Carrier(n_prb=25), pucch.Resource(format="0"), 0,
        ...                       pucch.Uci(harq_ack=[1]))
        >>> grid.shape, int((grid != 0).sum())
        ((14, 300), 12)
    """

def ofdm_modulate(carrier: Carrier, grid: ArrayLike, slot: int,
                  sample_rate: float | None = ...) -> _Samples:
    """Turns the grid of one slot into samples, with cyclic prefixes.

    The transform is unitary, so it keeps each element's energy.

    Args:
        carrier: The carrier.
        grid: Complex, of shape (symbols, subcarriers) or (antennas, symbols, subcarriers).
        slot: The slot, counted from the start of frame 0.
        sample_rate: In samples a second. None takes the default of `OfdmTiming`.

    Returns:
        A complex64 array of shape (samples,) or (antennas, samples).

    Example:
        >>> pucch.ofdm_modulate(pucch.Carrier(n_prb=25), np.ones((14, 300)), 0, 7.68e6).shape
        (7680,)
    """

def ofdm_demodulate(carrier: Carrier, iq: ArrayLike, slot: int,
                    sample_rate: float | None = ...) -> _Samples:
    """Turns the samples of one slot into its grid. It is the inverse of `ofdm_modulate`.

    Args:
        carrier: The carrier.
        iq: Complex, of shape (samples,) or (antennas, samples), from the slot's first sample
            on. A channel's tail of less than half a slot may follow.
        slot: The slot, counted from the start of frame 0.
        sample_rate: In samples a second. None takes the default of `OfdmTiming`.

    Returns:
        A complex64 array of shape (symbols, subcarriers) or (antennas, symbols, subcarriers).

    Example:
        >>> carrier, grid = pucch.Carrier(n_prb=25), np.ones((14, 300))
        >>> iq = pucch.ofdm_modulate(carrier, grid, 0)
        >>> np.allclose(pucch.ofdm_demodulate(carrier, iq, 0), grid, atol=1e-4)
        True
    """

def common_resource(carrier: Carrier, pucch_resource_common: int, r_pucch: int) -> Resource:
    """Returns an NR resource that a phone uses before it has its own (TS 38.213 9.2.1).

    Args:
        carrier: The carrier, whose bandwidth part is taken as the initial uplink one.
        pucch_resource_common: The row of TS 38.213 Table 9.2.1-1, from 0 to 15.
        r_pucch: The resource in that row's set, from 0 to 15.

    Example:
        >>> resource = pucch.common_resource(pucch.Carrier(n_prb=25), 11, 0)
        >>> resource.format, resource.start_prb, resource.second_hop_prb
        ('1', 0, 24)
    """

def minimum_prb(resource: Resource, size: UciSize) -> int:
    """Returns the fewest PRBs that keep a payload within a resource's `max_code_rate`.

    If no width up to the resource's `n_prb` does, it returns that (TS 38.213 9.2.5).

    Args:
        resource: A resource of NR format 2 or 3.
        size: The size of the payload.

    Example:
        >>> resource = pucch.Resource(format="2", n_prb=4, n_symbols=2, max_code_rate=0.25)
        >>> pucch.minimum_prb(resource, pucch.UciSize(harq_ack=10))
        2
    """

def lte_channel(carrier: Carrier, resource: Resource, half: int) -> LteChannel:
    """Returns the PRB, cyclic shift and covers of an LTE channel, before the cell's hopping.

    Args:
        carrier: An LTE carrier.
        resource: The resource, whose `n_pucch` names the channel.
        half: 0 for the first half of a subframe, and 1 for the second. LTE calls these slots.

    Example:
        >>> carrier, resource = pucch.Carrier(standard="lte"), pucch.Resource(format="1a")
        >>> [pucch.lte_channel(carrier, resource, half).prb for half in (0, 1)]
        [0, 24]
    """

def draw_channel(carrier: Carrier, channel: Channel, count: int, seed: int = ...) -> _Samples:
    """Draws the gains by which the simulator multiplies a grid, without noise or impairments.

    Args:
        carrier: The carrier.
        channel: The channel.
        count: The number of slots, which fade independently.
        seed: Seeds the fading.

    Returns:
        A complex64 array of shape (count, antennas, symbols, subcarriers), of mean power 1.

    Example:
        >>> channel = pucch.Channel(profile="EVA", n_rx=2)
        >>> pucch.draw_channel(pucch.Carrier(n_prb=6), channel, 5).shape
        (5, 2, 14, 72)
    """

def test_uci(user: User, index: int, slot: int, seed: int = ...) -> Uci | None:
    """Returns the bits that `uci_source` and `pucch tx` offer for a fixed user in a slot.

    Args:
        user: The user.
        index: Its place in the list of users.
        slot: The slot, counted from the start of frame 0.
        seed: The seed that the source was given.

    Returns:
        The bits, or None if the user's `activity` has it keep silent.

    Example:
        >>> user = pucch.User("ue1", pucch.Resource(format="1"), {"harq_ack": [1, 0]})
        >>> pucch.test_uci(user, 0, slot=7)
        Uci(harq_ack=[1, 0])
    """

def test_traffic(carrier: Carrier, users: Sequence[User], slot: int,
                 seed: int = ...) -> list[Pending]:
    """Returns what `uci_source` has each phone send in a slot, with an entry for each user.

    As a cell's scheduler does, it chooses DCIs that keep the phones' PUCCHs apart.

    Args:
        carrier: The carrier.
        users: The users.
        slot: The slot, counted from the start of frame 0.
        seed: The seed that the source was given.

    Example:
        >>> config = pucch.PucchConfig(resources={0: {"format": "1"}}, traffic={"harq_ack": [2]},
        ...                            resource_sets=[{"resources": [0]}])
        >>> [pending] = pucch.test_traffic(pucch.Carrier(), [pucch.User("ue1", config=config)], 1)
        >>> len(pending.harq_ack)
        2
    """

def select_pucchs(carrier: Carrier, config: PucchConfig, slot: int,
                  pending: Pending) -> list[Pucch]:
    """Chooses the PUCCHs that a phone begins in a slot (TS 38.213 9.2, TS 36.213 10.1).

    Args:
        carrier: The carrier.
        config: The phone's configuration.
        slot: The slot, counted from the start of frame 0.
        pending: What the phone has to send.

    Returns:
        The PUCCHs in time order. A HARQ-ACK whose resource has no room in a TDD slot is left
        out.

    Raises:
        ValueError: If the configuration has no resource for the HARQ-ACK.

    Example:
        >>> config = pucch.PucchConfig(resources={0: {"format": "1"}, 5: {"format": "0"}},
        ...                            resource_sets=[{"resources": [0, 5]}])
        >>> pending = pucch.Pending(harq_ack=[1], dci=pucch.Dci(pri=1))
        >>> [sent] = pucch.select_pucchs(pucch.Carrier(), config, 0, pending)
        >>> sent.id, sent.resource.format
        (5, '0')
    """

def modulate_pucchs(carrier: Carrier, pucchs: Sequence[Pucch], slot: int,
                    port: int = ...) -> _Samples:
    """Makes the grid of one slot that carries all of these PUCCHs.

    Args:
        carrier: The carrier.
        pucchs: What `select_pucchs` has chosen.
        slot: The slot, counted from the start of frame 0.
        port: The antenna port, 0 or 1.

    Returns:
        A complex64 array of shape (symbols, subcarriers).

    Example:
        >>> carrier = pucch.Carrier(n_prb=25)
        >>> config = pucch.PucchConfig(resources={0: {"format": "1"}},
        ...                            resource_sets=[{"resources": [0]}])
        >>> pucchs = pucch.select_pucchs(carrier, config, 0, pucch.Pending(harq_ack=[1]))
        >>> pucch.modulate_pucchs(carrier, pucchs, 0).shape
        (14, 300)
    """

def n_ports(carrier: Carrier, users: Sequence[User]) -> int:
    """Returns the number of antenna ports that a transmitter of these users needs: 1 or 2.

    Args:
        carrier: The carrier.
        users: The users.

    Example:
        >>> user = pucch.User("ue1", pucch.Resource(format="1a", n_pucch_port1=1), {"harq_ack": 1})
        >>> pucch.n_ports(pucch.Carrier(standard="lte"), [user])
        2
    """

def signal_id(carrier: Carrier, pucch: Pucch) -> int:
    """Returns a number that is equal for PUCCHs that are the same signal.

    A receiver cannot tell those apart, and reports the one with the shortest payload.

    Args:
        carrier: The carrier.
        pucch: A phone's PUCCH.

    Example:
        >>> carrier = pucch.Carrier()
        >>> config = pucch.PucchConfig(resources={0: {"format": "1"}},
        ...                            resource_sets=[{"resources": [0]}])
        >>> [one], [two] = (pucch.select_pucchs(carrier, config, 0, pucch.Pending(harq_ack=bits))
        ...                 for bits in ("1", "11"))
        >>> pucch.signal_id(carrier, one) == pucch.signal_id(carrier, two)
        True
    """

def repetition_slots(carrier: Carrier, resource: Resource, first_slot: int) -> list[int]:
    """Returns the slots of a repeated transmission. In TDD they are those with room for it.

    Args:
        carrier: The carrier.
        resource: The resource, whose `n_slots` says how many there are.
        first_slot: The slot from which they are counted.

    Example:
        >>> carrier = pucch.Carrier(tdd={"period_ms": 5, "dl_slots": 3, "ul_slots": 2})
        >>> pucch.repetition_slots(carrier, pucch.Resource(format="1", n_slots=4), 3)
        [3, 4, 8, 9]
    """

def first_occasion(carrier: Carrier, resource: Resource) -> list[int]:
    """Returns the slots of a resource's first occasion that has room on the carrier.

    Args:
        carrier: The carrier.
        resource: The resource.

    Example:
        >>> resource = pucch.Resource(format="1", n_slots=2, period_slots=10, offset_slots=3)
        >>> pucch.first_occasion(pucch.Carrier(), resource)
        [3, 4]
    """

def fixed_users(carrier: Carrier, users: Sequence[User]) -> list[User]:
    """Returns the users, with each phone replaced by a fixed user for each of its resources.

    They show where and when the phone can be, and are named "phone/resource".

    Args:
        carrier: The carrier.
        users: Fixed users and phones.

    Example:
        >>> config = pucch.PucchConfig(resources={3: {"format": "1"}},
        ...                            resource_sets=[{"resources": [3]}])
        >>> [user] = pucch.fixed_users(pucch.Carrier(), [pucch.User("ue1", config=config)])
        >>> user.name
        'ue1/3'
    """

def departures(carrier: Carrier, users: Sequence[User]) -> list[str]:
    """Returns a warning for each fixed user who does what the standard does not allow.

    A user whose payload no receiver can decode whole gets one too.

    Args:
        carrier: The carrier.
        users: The users.

    Example:
        >>> wide = pucch.User("ue1", pucch.Resource(format="1", n_prb=2), {"harq_ack": 1})
        >>> [len(pucch.departures(pucch.Carrier(scs_khz=khz), [wide])) for khz in (15, 120)]
        [1, 0]
    """

def beacon_place(carrier: Carrier, users: Sequence[User]) -> BeaconPlace:
    """Returns where a transmitter of these users puts its synchronisation beacon in each frame.

    That is the middle 6 PRBs of slot 0 if no user has them, or else the largest free place. So
    both ends of a link need the same users to agree on it.

    Args:
        carrier: The carrier.
        users: The users, unlisted ones included.

    Raises:
        ValueError: If the users leave no room.

    Example:
        >>> place = pucch.beacon_place(pucch.Carrier(n_prb=24), [])
        >>> place.slot, place.start_prb, place.n_prb
        (0, 9, 6)
    """

def in_every_frame(carrier: Carrier, users: Sequence[User]) -> list[User]:
    """Returns the users as a detector has to expect them after synchronisation on DMRS.

    DMRS does not tell one frame from the next. So each user is expected in every frame, even if
    its period is longer. A phone learns the frame from its periodic reports.

    Args:
        carrier: The carrier.
        users: The users.

    Raises:
        ValueError: For repetitions that do not line up with the frame.

    Example:
        >>> user = pucch.User("ue1", pucch.Resource(format="1", period_slots=40), {"sr": 1})
        >>> pucch.in_every_frame(pucch.Carrier(), [user])[0].resource.period_slots
        10
    """

def peak_amplitude(timing: OfdmTiming, users: Sequence[User], beacon: bool = ...) -> float:
    """Returns the largest magnitude of a sample that these users give together at unit gain.

    It adds each user's own peak, so it holds however their phases fall.

    Args:
        timing: The carrier and its sample rate.
        users: The users.
        beacon: Whether the synchronisation beacon is sent too.

    Example:
        >>> user = pucch.User("ue1", pucch.Resource(format="1"), {"harq_ack": 1})
        >>> 0.1 < pucch.peak_amplitude(pucch.OfdmTiming(pucch.Carrier()), [user]) < 1
        True
    """

def collisions(carrier: Carrier, users: Sequence[User]) -> list[str]:
    """Returns a warning for each pair of users who share elements and are not orthogonal.

    No cyclic shift or cover separates such a pair, even in a flat channel. The list ends after
    20 pairs.

    Args:
        carrier: The carrier.
        users: The users.

    Example:
        >>> first = pucch.User("ue1", pucch.Resource(format="1"), {"harq_ack": 1})
        >>> len(pucch.collisions(pucch.Carrier(), [first, first.replace(name="ue2")]))
        1
    """

def check_resource(carrier: Carrier, resource: Resource) -> None:
    """Raises ValueError unless the resource fits the carrier."""

def check_user(carrier: Carrier, user: User) -> None:
    """Raises ValueError unless the user can send its UCI on the carrier."""

def check_users(carrier: Carrier, users: Sequence[User]) -> None:
    """Checks that each user can send its UCI on the carrier, and that their names differ.

    Args:
        carrier: The carrier.
        users: The users.

    Raises:
        ValueError: With the key that is wrong, its value, and what is allowed.

    Example:
        >>> user = pucch.User("ue1", pucch.Resource(format="1", start_prb=30), {"harq_ack": 1})
        >>> pucch.check_users(pucch.Carrier(n_prb=25), [user])
        Traceback (most recent call last):
        ValueError: ...start_prb = 30 is not allowed...
    """

def listed_users(users: Sequence[User]) -> list[User]:
    """Returns the users whom a receiver is told of, in the order of its results.

    Args:
        users: Listed and unlisted users.

    Example:
        >>> known = pucch.User("ue1", pucch.Resource(format="1"), {"harq_ack": 1})
        >>> stranger = known.replace(name="stranger", unlisted=True)
        >>> [user.name for user in pucch.listed_users([stranger, known])]
        ['ue1']
    """

def check_impairments(__carrier: Carrier, __channel: Channel, __sample_rate: float) -> None:
    """Raises ValueError unless the channel's impairments fit the carrier and the sample rate."""

def check_keys(__name: str, __given: Sequence[str], __known: Sequence[str]) -> None:
    """Raises ValueError, with the nearest known key, if a given key is not known."""

def to_integer(__key: str, __value: object) -> int:
    """Reads a key's value as a whole number, by the rules of all configuration."""

def to_flag(__key: str, __value: object) -> bool:
    """Reads a key's value as true or false, by the rules of all configuration."""

def to_real(__key: str, __value: object) -> float:
    """Reads a key's value as a real number, by the rules of all configuration."""

class uci_source(gr.sync_block):
    """A block that makes test traffic: fixed or seeded random UCI for every user and slot.

    Its output is a slot clock for a `hopping_controller` or a `transmitter`: one int, the
    slot's number in the frame, for each OFDM symbol. The first item of a slot has a `slot` tag,
    and a `uci` tag with the users' bits. Since the bits travel on a stream, they always reach
    the same slot, and runs repeat exactly.

    Args:
        carrier: The carrier.
        users: The users, whose `uci` and `activity` say what is sent.
        n_slots: The flowgraph ends after this many slots. With 0 it runs for ever.
        seed: Seeds the random bits.
        first_slot: The number of the first slot.

    Example:
        >>> user = pucch.User("ue1", pucch.Resource(format="1"), {"harq_ack": 2})
        >>> graph, sink = gr.top_block(), blocks.vector_sink_i()
        >>> graph.connect(pucch.uci_source(pucch.Carrier(), [user], n_slots=3), sink)
        >>> graph.run()
        >>> len(sink.data())
        42
    """

    def __init__(self, carrier: Carrier, users: Sequence[User], n_slots: int = ..., seed: int = ...,
                 first_slot: int = ...) -> None: ...
    def set_users(self, users: Sequence[User], slot_count: int = ...) -> None:
        """Changes the users from slot `slot_count` on, or from the next slot if that has passed."""

class hopping_controller(gr.sync_block):
    """A block that decides, slot by slot, who sends on which PRBs, sequences, shifts and covers.

    UCI arrives as PDUs on the message port `uci`, or on the slot clock of a `uci_source` at its
    input. Without that clock the block counts slots itself. Its output is an empty grid, as one
    vector of 12 * n_prb complex elements for each OFDM symbol, with `slot` and `plan` tags that
    `modulator` and `dmrs_mapper` fill in. The message port `sent` reports what went out, and
    `configure` takes changes.

    Args:
        carrier: The carrier.
        users: The users.
        n_slots: The flowgraph ends after this many slots. 0 sets no limit.
        first_slot: The number of the first slot.
        beacon: If true, it also plans the synchronisation beacon, where these users leave room.
        packed: If false, a PDU's vector holds one bit in each byte. If true, it holds whole
            bytes, with the most significant bit first. A longer vector is then cut into one
            piece for each occasion, and the last piece is filled with zeros. If the payload is
            not whole bytes, the vector has to be exactly one payload, padded with zero bits.

    Example:
        >>> carrier = pucch.Carrier(n_prb=6)
        >>> user = pucch.User("ue1", pucch.Resource(format="3"), {"csi_part1": 16})
        >>> controller = pucch.hopping_controller(carrier, [user], packed=True)
        >>> controller.output_signature().sizeof_stream_item(0) // gr.sizeof_gr_complex
        72
    """

    def __init__(self, carrier: Carrier, users: Sequence[User], n_slots: int = ...,
                 first_slot: int = ..., beacon: bool = ..., packed: bool = ...) -> None: ...
    def set_users(self, users: Sequence[User], slot_count: int = ...) -> None:
        """Changes the users at a slot boundary. It may be called from any thread.

        Args:
            users: The new users. If they are refused with ValueError, nothing changes.
            slot_count: The slot from which it holds, or the next one if that has passed. Give the
                detector the same number to lose no slot.
        """
    def set_resource(self, user: str, resource: Resource, slot_count: int = ...) -> None:
        """Gives the user of this name another resource, at the time that `set_users` would."""

class modulator(gr.sync_block):
    """A block that codes, scrambles, modulates and spreads the planned UCI, and adds it to a grid.

    Its input and output are grids with the tags of a `hopping_controller`, as one vector of 12
    * n_prb complex elements for each OFDM symbol. `detector` shows it in a flowgraph.

    Args:
        carrier: The carrier.
        port: The antenna port, 0 or 1. Each port needs a block of its own.

    Example:
        >>> block = pucch.modulator(pucch.Carrier(n_prb=25))
    """

    def __init__(self, carrier: Carrier, port: int = ...) -> None: ...

class dmrs_mapper(gr.sync_block):
    """A block that adds the planned reference signals (DMRS) to a grid.

    Its input and output are those of a `modulator`. `detector` shows it in a flowgraph.

    Args:
        carrier: The carrier.
        port: The antenna port, 0 or 1. Each port needs a block of its own.

    Example:
        >>> block = pucch.dmrs_mapper(pucch.Carrier(n_prb=25))
    """

    def __init__(self, carrier: Carrier, port: int = ...) -> None: ...

class ofdm_modulator(gr.basic_block):
    """A block that turns grids into samples, as `ofdm_modulate` does.

    Its input has one vector of 12 * n_prb complex elements for each OFDM symbol. Its output is
    complex samples, with a `slot` tag on the first of each slot.

    Args:
        carrier: The carrier.
        sample_rate: In samples a second. None takes the default of `OfdmTiming`.
        first_slot: Numbers the slots until a `slot` tag does.

    Example:
        >>> block = pucch.ofdm_modulator(pucch.Carrier(n_prb=25), sample_rate=7.68e6)
        >>> block.set_gain(2.0, peak=0.7)
    """

    def __init__(self, carrier: Carrier, sample_rate: float | None = ...,
                 first_slot: int = ...) -> None: ...
    def set_gain(self, gain: float, peak: float | None = ...) -> None:
        """Scales the samples.

        Args:
            gain: The factor by which each sample is multiplied.
            peak: A symbol whose magnitude would still exceed this is scaled down, not clipped.
        """

class fading_channel(gr.basic_block):
    """A block that applies a `Channel` to samples: multipath, Doppler, noise and impairments.

    It has a complex input for each antenna port, and a complex output for each of the channel's
    `n_rx` antennas, aligned with the input. The SNR holds for a user whose elements have unit
    power.

    Args:
        channel: The channel.
        sample_rate: In samples a second.
        seed: Seeds the fading and the noise.
        carrier: The carrier, which the interferer, the tone, impulses and the other cell need.
        users: The users whose resources the other cell copies.
        first_slot: The slot with which the input begins, for those impairments.
        n_ports: The number of inputs, 1 or 2. Each fades by itself.

    Example:
        >>> channel = pucch.Channel(profile="TDLC300", doppler_hz=100, snr_db=0, n_rx=2)
        >>> block = pucch.fading_channel(channel, sample_rate=7.68e6)
        >>> block.set_snr_db(-5)
    """

    def __init__(self, channel: Channel, sample_rate: float, seed: int = ...,
                 carrier: Carrier | None = ..., users: Sequence[User] = ...,
                 first_slot: int = ..., n_ports: int = ...) -> None: ...
    def set_users(self, users: Sequence[User]) -> None:
        """Changes the users whom the other cell copies, from the next slot on."""
    def set_channel(self, channel: Channel) -> None:
        """Changes to a channel with as many antennas. New taps or offsets start new fading."""
    def set_snr_db(self, snr_db: float) -> None:
        """Changes the SNR per resource element and antenna, in dB."""
    def set_doppler_hz(self, doppler_hz: float) -> None:
        """Changes the largest Doppler shift, in Hz."""

class burst_tagger(gr.basic_block):
    """A block that tells a USRP Sink when to send, with `tx_time`, `tx_sob` and `tx_eob` tags.

    Complex samples pass through it. Connect the sink's message port `async_msgs` to this
    block's. After a late burst or an underflow it then leaves out whole frames until it is
    ahead of the radio again, and every sample that is sent keeps its time.

    Args:
        sample_rate: In samples a second.
        start_time_s: The device's time for the first sample, in seconds. With None, the block
            asks its clock once the flowgraph runs, or else waits for `set_start_time`.
        bursts: If true, a burst ends where a subframe is silent. Otherwise it never does.
        n_ports: The number of streams that go out together. The first has the tags.

    Example:
        >>> tagger = pucch.burst_tagger(7.68e6, start_time_s=None)
        >>> tagger.set_start_time(0.5)
        >>> tagger.start_time()
        0.5
    """

    def __init__(self, sample_rate: float, start_time_s: float | None,
                 bursts: bool = ..., n_ports: int = ...) -> None: ...
    def set_start_time(self, start_time_s: float) -> None:
        """Gives a start time, in seconds, that is known only once the flowgraph has started."""
    def hold(self) -> None:
        """Makes a block without a start time wait for one, even though it has a clock."""
    def start_time(self) -> float | None:
        """Returns the device's time for the first sample, in seconds, or None until it is known."""
    def set_clock(self, device_time_s: Callable[[], float]) -> None:
        """Lets the block read the device's time. Call it before the flowgraph starts.

        The block then leaves out frames that would be late from the start, recovers at the first
        try, and does not run far ahead of a radio that discards.

        Args:
            device_time_s: Returns the time in seconds. The block calls it on its own thread, about
                once a frame.
        """
    def frames_dropped(self) -> int:
        """Returns the number of frames that were left out."""

class _Deadline:
    def __init__(self, __seconds: float, __message: str, __status: int) -> None: ...
    def cancel(self) -> None: ...

class resampler(gr.basic_block):
    """A block that changes the sample rate of a carrier's complex samples, with no delay.

    GNU Radio's own resamplers drop the first samples, hold back the last, and leave tags off by
    their delay, each of which would shift the slots. The ratio is the nearest with up to 4096
    phases, which is exact for the rates that radios make.

    Args:
        carrier: The carrier, whose width sets the filter.
        rate_in: The rate of the input, in samples a second.
        rate_out: The rate of the output, in samples a second.

    Raises:
        ValueError: If the lower rate leaves the carrier no guard band.

    Example:
        >>> block = pucch.resampler(pucch.Carrier(n_prb=25), 7.68e6, 10e6)
    """

    def __init__(self, carrier: Carrier, rate_in: float, rate_out: float) -> None: ...

class slot_sync(gr.basic_block):
    """A block that finds and follows the slot timing, the slot number and the carrier offset.

    It has a complex input and output for each antenna. Whole slots come out, free of offsets
    and each with a `slot` tag, and those that it missed are left out. It reads gaps from
    `rx_time` tags. The message port `status` gets a dictionary for each frame and each change
    of lock.

    Args:
        carrier: The carrier.
        users: The users, who say where the beacon or the DMRS is.
        sample_rate: In samples a second. None takes the default of `OfdmTiming`.
        n_rx: The number of antennas, from 1 to 8.
        mode: "beacon" locks on the beacon that the transmitter adds to each frame, and "dmrs"
            on the users' own reference signals. With "timed", the slots follow from `rx_time`
            tags and a fixed latency. With "none", the stream starts on a slot boundary.
        first_slot: With "none", the number of the first slot.
        start_time_s: With "timed", the device's time in seconds at which slot 0 is sent. If it
            is above 0, "dmrs" numbers the frames by it.
        latency_s: With "timed" and "none", how many seconds later the slots arrive. With None,
            "timed" measures that once.
        low_latency: If true, slots are passed on before the next frame confirms their timing,
            which is up to 20 ms sooner.

    Example:
        >>> user = pucch.User("ue1", pucch.Resource(format="1"), {"harq_ack": 2})
        >>> pucch.slot_sync(pucch.Carrier(), [user], mode="beacon").status().locked
        False
    """

    def __init__(self, carrier: Carrier, users: Sequence[User], sample_rate: float | None = ...,
                 n_rx: int = ..., mode: str = ..., first_slot: int = ..., start_time_s: float = ...,
                 latency_s: float | None = ..., low_latency: bool = ...) -> None: ...
    def status(self) -> SyncStatus:
        """Returns the lock, the offsets and the counts as they are now."""
    def first_lock(self) -> SyncLock | None:
        """Returns the first lock on a beacon or on DMRS, or None until there has been one."""
    def start_from(self, lock: SyncLock) -> None:
        """Takes the `first_lock` of an earlier pass over the same samples.

        The slots before that lock then come out too. Call it before the flowgraph starts.
        """
    def input_item_of(self, slot_count: int) -> int | None:
        """Returns the input sample at which one of the last few thousand slots began, or None."""

class ofdm_demodulator(gr.basic_block):
    """A block that turns samples into grids, as `ofdm_demodulate` does.

    For each antenna it has an input of complex samples, and an output of one vector of 12 *
    n_prb complex elements for each OFDM symbol. The stream has to start on a slot boundary, and
    a `slot` tag on the first input marks another.

    Args:
        carrier: The carrier.
        sample_rate: In samples a second. None takes the default of `OfdmTiming`.
        n_rx: The number of antennas, from 1 to 8.
        first_slot: Numbers the slots until a `slot` tag does.

    Example:
        >>> block = pucch.ofdm_demodulator(pucch.Carrier(n_prb=25), sample_rate=7.68e6, n_rx=2)
    """

    def __init__(self, carrier: Carrier, sample_rate: float | None = ..., n_rx: int = ...,
                 first_slot: int = ...) -> None: ...
    def restrict_to(self, users: Sequence[User]) -> None:
        """Saves the FFTs of the symbols that no user named so far can send on, and gives zeros.

        Any message on the port `configure` ends that for good.
        """
    def lift_restriction(self) -> None:
        """Ends what `restrict_to` began, for good."""

class detector(gr.sync_block):
    """A block that detects and decodes PUCCHs, with a `Receiver` inside.

    It has an input for each antenna, of one vector of 12 * n_prb complex elements for each OFDM
    symbol. The message port `results` gets a PDU for each occasion of a fixed user, and for
    each PUCCH that is found of a phone. A PDU's vector holds the bits. Its dictionary has
    `user`, `slot_count`, the bits by field, and `detected`, `snr_db`, `timing_offset_s`,
    `cfo_hz` and `metric` as a `Result` has them. The message port `configure` takes changes,
    and `dci` does what `expect` does.

    Args:
        carrier: The carrier.
        users: The users to look for. Unlisted ones are left out.
        n_rx: The number of antennas, from 1 to 8.
        false_alarm: The probability that an empty occasion is reported as detected.
        list_size: The number of paths that the polar decoder keeps, from 1 to 64.
        first_slot: Numbers the slots until a `slot` tag does.
        algorithm: "likelihood" or "conventional", as for `Receiver`.
        packed: If false, a PDU's vector holds one bit in each byte. If true, it holds whole
            bytes, with the most significant bit first and zeros at the end.
        detections_only: If true, an occasion in which nothing was detected gets no PDU.

    Example:
        >>> carrier = pucch.Carrier(n_prb=6)
        >>> users = [pucch.User("ue1", pucch.Resource(format="1"), {"harq_ack": [1, 0]})]
        >>> detector, heard = pucch.detector(carrier, users), []
        >>> detector.set_listener(lambda user, slot, result: heard.append((slot, result.uci.bits)))
        >>> graph = gr.top_block()
        >>> graph.connect(pucch.uci_source(carrier, users, n_slots=2),
        ...               pucch.hopping_controller(carrier, users), pucch.modulator(carrier),
        ...               pucch.dmrs_mapper(carrier), detector)
        >>> graph.run()
        >>> heard
        [(0, [1, 0]), (1, [1, 0])]
    """

    def __init__(self, carrier: Carrier, users: Sequence[User], n_rx: int = ...,
                 false_alarm: float = ..., list_size: int = ..., first_slot: int = ...,
                 algorithm: str = ..., packed: bool = ..., detections_only: bool = ...) -> None: ...
    def set_users(self, users: Sequence[User], slot_count: int = ...) -> None:
        """Changes whom it looks for, at a slot boundary. It may be called from any thread.

        Args:
            users: The new users. If they are refused with ValueError, nothing changes.
            slot_count: The slot from which it holds, or the next one if that has passed. Give the
                hopping controller the same number to lose no slot.
        """
    def set_resource(self, user: str, resource: Resource, slot_count: int = ...) -> None:
        """Looks for the user of this name on another resource, from when `set_users` would."""
    def set_false_alarm(self, false_alarm: float) -> None:
        """Changes the probability of a false alarm, from the next slot boundary on.

        The calling thread works out the new thresholds. The tracked offsets and unfinished
        repetitions are forgotten.
        """
    def set_listener(self, listener: Callable[[str, int, Result], None]) -> None:
        """Also hands each result to a function. Call it before the flowgraph starts.

        Args:
            listener: Is called as `listener(user, slot_count, result)` on the block's thread, so a
                slow one holds the flowgraph back. `user` is the name, which is empty if the air
                cannot tell who sent.
        """
    def expect(self, user: str, slot_count: int, n_harq_ack: int, dci: Dci = ...) -> None:
        """Does what `Receiver.expect` does, for the phone of this name and from any thread."""
    def slots_processed(self) -> int:
        """Returns the number of slots that arrived whole."""
    def slots_lost(self) -> int:
        """Returns the number of slots that the `slot` tags skipped or cut short."""

class error_counter(gr.basic_block):
    """A block that compares what was sent with what was received, by user and slot.

    Connect a hopping controller's message port `sent` and a detector's `results` to its ports
    of the same names. A phone has no empty occasions, and false alarms that name no phone are
    counted for the user "(unknown)".

    Args:
        log_table: If true, the counts are logged when the flowgraph stops.

    Example:
        >>> carrier = pucch.Carrier(n_prb=6)
        >>> users = [pucch.User("ue1", pucch.Resource(format="3"), {"csi_part1": 20})]
        >>> sender = pucch.transmitter(carrier, users, beacon=False)
        >>> receiver = pucch.receiver_chain(carrier, users, sync="none")
        >>> graph, counter = gr.top_block(), pucch.error_counter()
        >>> graph.connect(pucch.uci_source(carrier, users, n_slots=50), sender, receiver)
        >>> graph.msg_connect(sender, "sent", counter, "sent")
        >>> graph.msg_connect(receiver, "results", counter, "results")
        >>> graph.run()
        >>> counter.counts()[0].received
        50
    """

    def __init__(self, log_table: bool = ...) -> None: ...
    def counts(self, users: Sequence[User] = ...) -> list[UserCounts]:
        """Returns the counts of each user.

        Args:
            users: If given, the rows keep to their order, and those who had no occasion get one
                too. Otherwise the rows are in the order in which the users' results first came.
        """
    def table(self, users: Sequence[User] = ...) -> str:
        """Returns what `counts` does, as a table in text."""
    def has_sender(self) -> bool:
        """Returns whether a transmitter is connected to the port `sent`."""
    def recent_metrics(self, user: str) -> tuple[list[float], list[float]]:
        """Returns the detection metrics of a user's last 2000 occasions. A phone has none.

        Args:
            user: The user's name.

        Returns:
            Two lists of `Result.metric`, of the occasions that were sent and of the empty ones.
        """
    def give_up(self) -> None:
        """Counts the UCI that is still on the way as missed. Call it once the flowgraph has ended.
        """
    def reset(self) -> None:
        """Starts all counts again."""

def _set_doc(__function: Any, __text: str) -> None:
    """Replaces the whole `__doc__` of a bound function or method, which Python cannot write."""

def _forward_port(chain: Any, port: str, inner: Any, is_input: bool) -> None: ...

class slot_probe(gr.sync_block):
    """A block that keeps a few slots' grids for Python to read, and drops the rest.

    So a slow reader never holds the flowgraph back. It has an input for each antenna, as a
    `detector` has.

    Args:
        carrier: The carrier.
        n_rx: The number of antennas, from 1 to 8.
        n_slots: The most slots that it keeps.

    Example:
        >>> graph, probe = gr.top_block(), pucch.slot_probe(pucch.Carrier(n_prb=6))
        >>> graph.connect(blocks.vector_source_c([1] * 14 * 72, vlen=72), probe)
        >>> graph.run()
        >>> [(slot, grids.shape) for slot, grids in probe.take()]
        [(0, (1, 14, 72))]
    """

    def __init__(self, carrier: Carrier, n_rx: int = ..., n_slots: int = ...) -> None: ...
    def take(self) -> list[tuple[int, _Samples]]:
        """Returns the first slots that have arrived since the last call, up to `n_slots`.

        Returns:
            For each, its slot count and a complex64 array of shape (antennas, symbols,
            subcarriers).
        """

class equalizer(gr.sync_block):
    """A block that gives one user's constellation, equalised from its reference signal (DMRS).

    It has an input for each antenna, as a `detector` has. The message port `points` gets PDUs
    of complex values for a QT GUI Constellation Sink. NR format 0 has no DMRS, and gives none.

    Args:
        carrier: The carrier.
        user: A fixed user.
        n_rx: The number of antennas, from 1 to 8.
        n_points: The number of values in a PDU.
        interval_s: After a PDU, slots pass unread until this many seconds have gone by.

    Example:
        >>> user = pucch.User("ue1", pucch.Resource(format="3"), {"csi_part1": 20})
        >>> block = pucch.equalizer(pucch.Carrier(), user, n_points=144)
    """

    def __init__(self, carrier: Carrier, user: User, n_rx: int = ..., n_points: int = ...,
                 interval_s: float = ...) -> None: ...
    def set_user(self, user: User) -> None:
        """Shows another user. If that is refused with ValueError, nothing changes."""
