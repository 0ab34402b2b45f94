# SPDX-License-Identifier: GPL-3.0-or-later
"""The transmitter and the receiver, each as one hierarchical block."""

from __future__ import annotations

from typing import Any, Callable

import pmt
from gnuradio import gr

from . import pucch_python as pucch
from .pucch_python import Carrier, Dci, Resource, Result, User

DEFAULT_AMPLITUDE = 0.7
#: The lowest rate that the resampler takes, over the carrier's width. As in polyphase.cc.
LEAST_GUARD = 1.08


def carrier_width_hz(carrier: Carrier) -> float:
    return 1e3 * carrier.scs_khz * carrier.n_subcarriers


def same_rate(first: float, second: float) -> bool:
    """A B2xx makes its rates to within 10^-8, which sync follows as it does any clock."""
    return abs(first / second - 1) < 1e-7


def resampling(carrier: Carrier, rate_in: float, rate_out: float) -> list[Any]:
    return [] if same_rate(rate_in, rate_out) else [pucch.resampler(carrier, rate_in, rate_out)]


def packed_pdu(data: bytes, user: str = "") -> Any:
    meta = {"packed": True, "user": user} if user else {"packed": True}
    return pmt.cons(pmt.to_pmt(meta), pmt.init_u8vector(len(data), list(data)))


def forward_input(chain: Any, port: str, *blocks: Any) -> None:
    chain.message_port_register_hier_in(port)
    for block in blocks:
        pucch._forward_port(chain.to_basic_block(), port, block, True)


def _forward_output(chain: Any, port: str, block: Any) -> None:
    chain.message_port_register_hier_out(port)
    pucch._forward_port(chain.to_basic_block(), port, block, False)


class transmitter(gr.hier_block2):  # type: ignore[misc]
    """Hopping controller, modulator, DMRS mapper and OFDM modulator.

    The input takes a uci_source, and may stay unconnected. Your own PDUs go to the port `uci`, and
    changes to `configure`. The port `sent` reports what went out. There is an output of samples for
    each antenna port.

    Args:
        carrier: The cell's carrier.
        users: Those who send.
        sample_rate: In samples a second. None picks the smallest standard rate.
        beacon: Adds the signal that a receiver with sync="beacon" looks for.
        amplitude: No sample exceeds it. None keeps each resource element at unit power instead,
            which the SNR of a fading_channel assumes.
        device_rate: Resamples the output to this rate.
        clock: False leaves the input out.
        n_ports: 1 or 2 antenna ports. None gives as many as the users need.
        packed: Takes a PDU's vector as whole bytes, and cuts it into as many payloads as it fills.

    Example:
        >>> carrier = pucch.Carrier(n_prb=6)
        >>> users = [pucch.User("ue1", pucch.Resource(format="1"), {"harq_ack": 2})]
        >>> graph, sink = gr.top_block(), blocks.vector_sink_c()
        >>> transmitter = pucch.transmitter(carrier, users, beacon=False)
        >>> graph.connect(pucch.uci_source(carrier, users, n_slots=10), transmitter, sink)
        >>> graph.run()
        >>> len(sink.data())  # Ten slots of 1 ms at 1.92 MS/s
        19200
    """

    def __init__(self, carrier: Carrier, users: list[User], sample_rate: float | None = None,
                 beacon: bool = True, amplitude: float | None = DEFAULT_AMPLITUDE,
                 device_rate: float | None = None, clock: bool = True,
                 n_ports: int | None = None, packed: bool = False) -> None:
        if n_ports not in (None, 1, 2):
            raise ValueError(f"n_ports = {n_ports} is not allowed: expected 1 or 2")
        needed = pucch.n_ports(carrier, users)
        n_ports = n_ports or needed
        super().__init__("transmitter", gr.io_signature(int(clock), int(clock), gr.sizeof_int),
                         gr.io_signature(n_ports, n_ports, gr.sizeof_gr_complex))
        if amplitude is not None and not 0 < amplitude <= 1:
            raise ValueError(f"amplitude = {amplitude} is not allowed: expected above 0, up to 1")
        self._timing = pucch.OfdmTiming(carrier, sample_rate)
        self._beacon, self._amplitude = beacon, amplitude
        self._carrier, self.n_ports = carrier, n_ports
        self._check_ports(needed)
        self.controller = pucch.hopping_controller(carrier, users, beacon=beacon, packed=packed)
        self._ofdms = [pucch.ofdm_modulator(carrier, sample_rate) for _ in range(n_ports)]
        #: What each element is multiplied by.
        self.gain = 1.0
        self._fit_gain(users)

        if clock:
            self.connect(self, self.controller)
        rate = self._timing.sample_rate
        for port, ofdm in enumerate(self._ofdms):
            self.connect(self.controller, pucch.modulator(carrier, port),
                         pucch.dmrs_mapper(carrier, port), ofdm,
                         *resampling(carrier, rate, device_rate or rate), (self, port))
        forward_input(self, "uci", self.controller)
        forward_input(self, "configure", self.controller)
        _forward_output(self, "sent", self.controller)

    def set_users(self, users: list[User], slot_count: int = 0) -> None:
        """Sends these users from slot `slot_count` on, or from the next slot."""
        self._check_ports(pucch.n_ports(self._carrier, users))
        self.controller.set_users(users, slot_count)
        self._fit_gain(users)

    def set_resource(self, user: str, resource: Resource, slot_count: int = 0) -> None:
        """Moves the user of this name from slot `slot_count` on, or from the next slot."""
        self._check_ports(resource.n_ports)
        self.controller.set_resource(user, resource, slot_count)

    def send(self, data: bytes, user: str = "") -> None:
        """Queues these bytes, as a packed PDU on the port `uci` would. With several users, `user`
        names the one who sends. It can be called before the flowgraph starts."""
        self.controller.to_basic_block()._post(pmt.intern("uci"), packed_pdu(data, user))

    def _check_ports(self, needed: int) -> None:
        if needed > self.n_ports:
            raise ValueError("a user sends on two antenna ports: the transmitter needs n_ports = 2")

    def _fit_gain(self, users: list[User]) -> None:
        peak = pucch.peak_amplitude(self._timing, users, self._beacon)
        if self._amplitude is not None:
            self.gain = self._amplitude / (peak or 1)
            for ofdm in self._ofdms:
                ofdm.set_gain(self.gain, self._amplitude)


def connect_ports(graph: Any, source: Any, sink: Any, n_ports: int) -> None:
    for port in range(n_ports):
        graph.connect((source, port), (sink, port))


class receiver_chain(gr.hier_block2):  # type: ignore[misc]
    """Slot sync, OFDM demodulator and detector, with an input for each antenna.

    The port `results` has the detector's PDUs, and `status` the state of the sync. The blocks are
    the attributes `sync` and `detector`.

    Args:
        carrier: The cell's carrier.
        users: Those to listen for.
        sample_rate: In samples a second. None picks the smallest standard rate.
        n_rx: The number of antennas, 1 to 8.
        sync: How the slots are found: "beacon", "dmrs", "timed" or "none".
        first_slot: With sync="none", the count of the slot that the first sample begins.
        start_time_s: With sync="timed", the radio's time at which slot 0 begins.
        latency_s: With sync="timed", the delay of the radios. None measures it.
        low_latency: Passes slots on before the next frame has confirmed their timing.
        device_rate: The rate of the input, if that has to be resampled.
        options: The detector's `false_alarm`, `list_size`, `algorithm`, `packed` and
            `detections_only`.

    Example:
        >>> carrier = pucch.Carrier(n_prb=6)
        >>> users = [pucch.User("ue1", pucch.Resource(format="3"), {"csi_part1": "10110001"})]
        >>> chain, heard = pucch.receiver_chain(carrier, users, sync="none"), []
        >>> chain.set_listener(lambda user, slot_count, result: heard.append(result.uci.bits))
        >>> graph, transmitter = gr.top_block(), pucch.transmitter(carrier, users, beacon=False)
        >>> graph.connect(pucch.uci_source(carrier, users, n_slots=10), transmitter, chain)
        >>> graph.run()
        >>> heard[0]
        [1, 0, 1, 1, 0, 0, 0, 1]
    """

    def __init__(self, carrier: Carrier, users: list[User], sample_rate: float | None = None,
                 n_rx: int = 1, sync: str = "beacon", first_slot: int = 0,
                 start_time_s: float = 0.0, latency_s: float | None = 0.0,
                 low_latency: bool = False, device_rate: float | None = None,
                 **options: Any) -> None:
        rate = pucch.OfdmTiming(carrier, sample_rate).sample_rate
        slot_sync = pucch.slot_sync(carrier, users, rate, n_rx, sync, first_slot,
                                    start_time_s, latency_s, low_latency)
        super().__init__("receiver_chain", gr.io_signature(n_rx, n_rx, gr.sizeof_gr_complex),
                         gr.io_signature(0, 0, 0))
        self._carrier, self._frames_unknown = carrier, sync.lower() == "dmrs"
        self.sync = slot_sync
        self.detector = pucch.detector(carrier, self._expected(users), n_rx, **options)
        self._input_items = (device_rate or rate) / rate

        self._ofdm = ofdm = pucch.ofdm_demodulator(carrier, rate, n_rx)
        ofdm.restrict_to(self._expected(users))
        for antenna in range(n_rx):
            self.connect((self, antenna), *resampling(carrier, device_rate or rate, rate),
                         (self.sync, antenna), (ofdm, antenna), (self.detector, antenna))
        forward_input(self, "configure", ofdm, self.detector)
        forward_input(self, "dci", self.detector)
        _forward_output(self, "results", self.detector)
        _forward_output(self, "status", self.sync)

    def set_users(self, users: list[User], slot_count: int = 0) -> None:
        """Sync keeps to the reference of the first users."""
        self._ofdm.restrict_to(self._expected(users))
        self.detector.set_users(self._expected(users), slot_count)

    def set_resource(self, user: str, resource: Resource, slot_count: int = 0) -> None:
        """Listens for the user of this name there, from slot `slot_count` or the next one on."""
        self._ofdm.lift_restriction()
        self.detector.set_resource(user, resource, slot_count)

    def set_false_alarm(self, false_alarm: float) -> None:
        """Sets the chance that an empty resource is detected, from the next slot on."""
        self.detector.set_false_alarm(false_alarm)

    def expect(self, user: str, slot_count: int, n_harq_ack: int, dci: Dci | None = None) -> None:
        """Says what a phone's DCIs ask for in a coming slot, so that only that is tried."""
        self.detector.expect(user, slot_count, n_harq_ack, dci or Dci())

    def set_listener(self, listener: Callable[[str, int, Result], None]) -> None:
        """Calls listener(user, slot_count, result) on the detector's thread, for each result."""
        self.detector.set_listener(listener)

    def input_item_of(self, slot_count: int) -> int | None:
        """The input sample at which a recent slot began."""
        item: int | None = self.sync.input_item_of(slot_count)
        return None if item is None else round(item * self._input_items)

    def _expected(self, users: list[User]) -> list[User]:
        return pucch.in_every_frame(self._carrier, users) if self._frames_unknown else users
