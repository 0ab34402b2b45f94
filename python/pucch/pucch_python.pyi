# SPDX-License-Identifier: GPL-3.0-or-later
# The types of the C++ module. tests/python/qa_stubs.py holds them to the bindings.

from typing import Any, Callable, Iterable, Mapping, Sequence

import gnuradio.gr as gr
from numpy.typing import ArrayLike, NDArray
import numpy as np

_Samples = NDArray[np.complex64]
_Bits = Iterable[int] | str

class Carrier:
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
    symbols_per_slot: int
    slots_per_frame: int
    slot_duration_s: float
    def __init__(self, **keys: Any) -> None: ...
    def to_dict(self) -> dict[str, Any]: ...
    def replace(self, **changes: Any) -> Carrier: ...
    def uplink_symbols(self, slot: int) -> list[int]: ...

class Resource:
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
    slot_count: int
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
    def to_dict(self) -> dict[str, Any]: ...
    def replace(self, **changes: Any) -> Resource: ...

class Channel:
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
    taps: list[tuple[float, float]]
    def __init__(self, **keys: Any) -> None: ...
    def to_dict(self) -> dict[str, Any]: ...
    def replace(self, **changes: Any) -> Channel: ...

class UciSize:
    harq_ack: int
    sr: int
    csi_part1: int
    csi_part2: int
    total: int
    def __init__(self, *, harq_ack: int = ..., sr: int = ..., csi_part1: int = ...,
                 csi_part2: int = ...) -> None: ...
    def to_dict(self) -> dict[str, int]: ...

class Uci:
    harq_ack: list[int]
    sr: list[int]
    csi_part1: list[int]
    csi_part2: list[int]
    size: UciSize
    bits: list[int]
    def __init__(self, *, harq_ack: _Bits = ..., sr: _Bits = ..., csi_part1: _Bits = ...,
                 csi_part2: _Bits = ...) -> None: ...
    def to_dict(self) -> dict[str, list[int]]: ...

class PucchConfig:
    rnti: int
    resources: dict[int, Resource]
    frame_is_known: bool
    def __init__(self, **keys: Any) -> None: ...
    def to_dict(self) -> dict[str, Any]: ...
    def replace(self, **changes: Any) -> PucchConfig: ...

class Dci:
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
    def to_dict(self) -> dict[str, Any]: ...
    def replace(self, **changes: Any) -> Dci: ...

class Pending:
    harq_ack: list[int]
    dci: Dci
    sr: list[int]
    csi: list[Uci]
    sr_symbol: int
    def __init__(self, harq_ack: _Bits = ..., dci: Dci | None = ..., sr: _Bits = ...,
                 csi: Iterable[_Bits | Uci] = ..., sr_symbol: int = ...) -> None: ...

class Pucch:
    resource: Resource
    uci: Uci
    id: int | None
    r_pucch: int | None
    reports: list[int]
    coded_uci: Uci

class User:
    name: str
    resource: Resource | Any  # None for a phone, which callers rule out by `config`
    config: PucchConfig | None
    size: UciSize
    uci: dict[str, int | list[int]]
    power_db: float
    activity: float
    unlisted: bool
    def __init__(self, name: str, resource: Resource | None = ...,
                 uci: Mapping[str, Any] | Uci | UciSize | None = ..., power_db: float = ...,
                 activity: float = ..., unlisted: bool = ...,
                 config: PucchConfig | None = ...) -> None: ...
    def replace(self, **changes: Any) -> User: ...

class PlanSymbol:
    symbol: int
    hop: int
    port: int
    start_prb: int
    n_prb: int
    kind: str
    group: int | None
    number: int
    cyclic_shift: int
    cover_index: int
    cover: complex
    block_cover: list[complex]
    sequence: list[complex]

class Plan:
    symbols: list[PlanSymbol]
    n_ports: int
    def __len__(self) -> int: ...
    def __getitem__(self, index: int) -> PlanSymbol: ...

class LteChannel:
    block: int
    prb: int
    index: int
    cyclic_shift: int
    data_cover: int
    walsh_code: int
    dmrs_cover: int

class OfdmTiming:
    sample_rate: float
    fft_size: int
    def __init__(self, carrier: Carrier, sample_rate: float | None = ...) -> None: ...
    def prefix_length(self, slot: int, symbol: int) -> int: ...
    def slot_length(self, slot: int) -> int: ...
    def start(self, slot: int, symbol: int = ...) -> int: ...

class Result:
    detected: bool
    occasion: bool
    uci: Uci | None
    snr_db: float
    timing_offset_s: float
    cfo_hz: float
    metric: float
    user: int | None
    pucch: Pucch | None
    csi: dict[str, int] | None
    frame: int | None
    frame_period: int | None

class Receiver:
    def __init__(self, carrier: Carrier, users: Sequence[tuple[Resource, UciSize] | User],
                 false_alarm: float = ..., list_size: int = ..., algorithm: str = ...) -> None: ...
    def detect(self, grids: ArrayLike, slot: int) -> list[Result]: ...
    def expect(self, user: int, slot: int, n_harq_ack: int, dci: Dci | None = ...) -> None: ...
    def detect_many(self, batch: ArrayLike, slots: Sequence[int]) -> list[list[Result]]: ...
    def reset(self) -> None: ...

class Simulator:
    def __init__(self, carrier: Carrier, users: Sequence[User], channels: Sequence[Channel],
                 sample_rate: float | None = ..., false_alarm: float = ..., list_size: int = ...,
                 algorithm: str = ...) -> None: ...
    def run(self, snr_db: float, seed: int, batch: int, n_slots: int,
            n_empty: int = ...) -> list[dict[str, tuple[int, int, int]]]: ...
    def draw_grids(self, snr_db: float, seed: int, n_slots: int) -> _Samples: ...

class BeaconPlace:
    slot: int
    start_symbol: int
    n_symbols: int
    start_prb: int
    n_prb: int

class SyncStatus:
    locked: bool
    timing_offset_s: float
    cfo_hz: float
    clock_ppm: float
    slots: int
    locks: int
    gaps: int

class SyncLock:
    slot: int
    time_s: float
    cfo_hz: float
    clock_ppm: float
    def __init__(self, slot: int, time_s: float, cfo_hz: float = ...,
                 clock_ppm: float = ...) -> None: ...

class UserCounts:
    user: str
    sent: int
    received: int
    missed: int
    wrong: int
    empty: int
    false_alarms: int
    snr_db: float | None
    acks: int
    nacks: int
    detected: int
    dtx: int
    recent_snr_db: float | None

def plan(carrier: Carrier, resource: Resource, slot: int, uci: Uci | None = ...) -> Plan: ...
def modulate(carrier: Carrier, resource: Resource, slot: int, uci: Uci,
             port: int = ...) -> _Samples: ...
def ofdm_modulate(carrier: Carrier, grid: ArrayLike, slot: int,
                  sample_rate: float | None = ...) -> _Samples: ...
def ofdm_demodulate(carrier: Carrier, iq: ArrayLike, slot: int,
                    sample_rate: float | None = ...) -> _Samples: ...
def common_resource(carrier: Carrier, pucch_resource_common: int, r_pucch: int) -> Resource: ...
def minimum_prb(resource: Resource, size: UciSize) -> int: ...
def lte_channel(carrier: Carrier, resource: Resource, half: int) -> LteChannel: ...
def draw_channel(carrier: Carrier, channel: Channel, count: int, seed: int = ...) -> _Samples: ...
def test_uci(user: User, index: int, slot: int, seed: int = ...) -> Uci | None: ...
def test_traffic(carrier: Carrier, users: Sequence[User], slot: int,
                 seed: int = ...) -> list[Pending]: ...
def select_pucchs(carrier: Carrier, config: PucchConfig, slot: int,
                  pending: Pending) -> list[Pucch]: ...
def modulate_pucchs(carrier: Carrier, pucchs: Sequence[Pucch], slot: int,
                    port: int = ...) -> _Samples: ...
def n_ports(carrier: Carrier, users: Sequence[User]) -> int: ...
def signal_id(carrier: Carrier, pucch: Pucch) -> int: ...
def repetition_slots(carrier: Carrier, resource: Resource, first_slot: int) -> list[int]: ...
def first_occasion(carrier: Carrier, resource: Resource) -> list[int]: ...
def fixed_users(carrier: Carrier, users: Sequence[User]) -> list[User]: ...
def departures(carrier: Carrier, users: Sequence[User]) -> list[str]: ...
def beacon_place(carrier: Carrier, users: Sequence[User]) -> BeaconPlace: ...
def in_every_frame(carrier: Carrier, users: Sequence[User]) -> list[User]: ...
def peak_amplitude(timing: OfdmTiming, users: Sequence[User], beacon: bool = ...) -> float: ...
def collisions(carrier: Carrier, users: Sequence[User]) -> list[str]: ...
def check_resource(carrier: Carrier, resource: Resource) -> None: ...
def check_user(carrier: Carrier, user: User) -> None: ...
def check_users(carrier: Carrier, users: Sequence[User]) -> None: ...
def listed_users(users: Sequence[User]) -> list[User]: ...
def check_impairments(__carrier: Carrier, __channel: Channel, __sample_rate: float) -> None: ...
def check_keys(__name: str, __given: Sequence[str], __known: Sequence[str]) -> None: ...
def to_integer(__key: str, __value: object) -> int: ...
def to_flag(__key: str, __value: object) -> bool: ...
def to_real(__key: str, __value: object) -> float: ...

class uci_source(gr.sync_block):
    def __init__(self, carrier: Carrier, users: Sequence[User], n_slots: int = ..., seed: int = ...,
                 first_slot: int = ...) -> None: ...
    def set_users(self, users: Sequence[User], slot_count: int = ...) -> None: ...

class hopping_controller(gr.sync_block):
    def __init__(self, carrier: Carrier, users: Sequence[User], n_slots: int = ...,
                 first_slot: int = ..., beacon: bool = ...) -> None: ...
    def set_users(self, users: Sequence[User], slot_count: int = ...) -> None: ...
    def set_resource(self, user: str, resource: Resource, slot_count: int = ...) -> None: ...

class modulator(gr.sync_block):
    def __init__(self, carrier: Carrier, port: int = ...) -> None: ...

class dmrs_mapper(gr.sync_block):
    def __init__(self, carrier: Carrier, port: int = ...) -> None: ...

class ofdm_modulator(gr.basic_block):
    def __init__(self, carrier: Carrier, sample_rate: float | None = ...,
                 first_slot: int = ...) -> None: ...
    def set_gain(self, gain: float, peak: float | None = ...) -> None: ...

class fading_channel(gr.basic_block):
    def __init__(self, channel: Channel, sample_rate: float, seed: int = ...,
                 carrier: Carrier | None = ..., users: Sequence[User] = ...,
                 first_slot: int = ..., n_ports: int = ...) -> None: ...
    def set_users(self, users: Sequence[User]) -> None: ...
    def set_channel(self, channel: Channel) -> None: ...
    def set_snr_db(self, snr_db: float) -> None: ...
    def set_doppler_hz(self, doppler_hz: float) -> None: ...

class burst_tagger(gr.basic_block):
    def __init__(self, sample_rate: float, start_time_s: float | None,
                 bursts: bool = ..., n_ports: int = ...) -> None: ...
    def set_start_time(self, start_time_s: float) -> None: ...
    def hold(self) -> None: ...
    def start_time(self) -> float | None: ...
    def set_clock(self, device_time_s: Callable[[], float]) -> None: ...
    def frames_dropped(self) -> int: ...

class _Deadline:
    def __init__(self, __seconds: float, __message: str, __status: int) -> None: ...
    def cancel(self) -> None: ...

class resampler(gr.basic_block):
    def __init__(self, carrier: Carrier, rate_in: float, rate_out: float) -> None: ...

class slot_sync(gr.basic_block):
    def __init__(self, carrier: Carrier, users: Sequence[User], sample_rate: float | None = ...,
                 n_rx: int = ..., mode: str = ..., first_slot: int = ..., start_time_s: float = ...,
                 latency_s: float | None = ..., low_latency: bool = ...) -> None: ...
    def status(self) -> SyncStatus: ...
    def first_lock(self) -> SyncLock | None: ...
    def start_from(self, lock: SyncLock) -> None: ...
    def input_item_of(self, slot_count: int) -> int | None: ...

class ofdm_demodulator(gr.basic_block):
    def __init__(self, carrier: Carrier, sample_rate: float | None = ..., n_rx: int = ...,
                 first_slot: int = ...) -> None: ...
    def restrict_to(self, users: Sequence[User]) -> None: ...
    def lift_restriction(self) -> None: ...

class detector(gr.sync_block):
    def __init__(self, carrier: Carrier, users: Sequence[User], n_rx: int = ...,
                 false_alarm: float = ..., list_size: int = ..., first_slot: int = ...,
                 algorithm: str = ...) -> None: ...
    def set_users(self, users: Sequence[User], slot_count: int = ...) -> None: ...
    def set_resource(self, user: str, resource: Resource, slot_count: int = ...) -> None: ...
    def set_false_alarm(self, false_alarm: float) -> None: ...
    def set_listener(self, listener: Callable[[str, int, Result], None]) -> None: ...
    def expect(self, user: str, slot_count: int, n_harq_ack: int, dci: Dci = ...) -> None: ...
    def slots_processed(self) -> int: ...
    def slots_lost(self) -> int: ...

class error_counter(gr.basic_block):
    def __init__(self, log_table: bool = ...) -> None: ...
    def counts(self, users: Sequence[User] = ...) -> list[UserCounts]: ...
    def table(self, users: Sequence[User] = ...) -> str: ...
    def give_up(self) -> None: ...
    def reset(self) -> None: ...

def _forward_port(chain: Any, port: str, inner: Any, is_input: bool) -> None: ...

class slot_probe(gr.sync_block):
    def __init__(self, carrier: Carrier, n_rx: int = ..., n_slots: int = ...) -> None: ...
    def take(self) -> list[tuple[int, _Samples]]: ...

class equalizer(gr.sync_block):
    def __init__(self, carrier: Carrier, user: User, n_rx: int = ..., n_points: int = ...,
                 interval_s: float = ...) -> None: ...
    def set_user(self, user: User) -> None: ...
