# SPDX-License-Identifier: GPL-3.0-or-later
"""gr-uhd's sink and source, set up for a carrier, each as one hierarchical block."""

from __future__ import annotations

from typing import Any, Sequence

from gnuradio import gr

from .chains import carrier_width_hz, resampling, same_rate
from .pucch_python import Carrier, OfdmTiming, burst_tagger


class _Radio(gr.hier_block2):  # type: ignore[misc]
    #: gr-uhd's block, and the rate that it has.
    usrp: Any
    device_rate: float

    def _open(self, way: str, carrier: Carrier, sample_rate: float, **settings: Any) -> None:
        from gnuradio import uhd  # Slow to load, and needed only with a radio

        from . import radio
        self._radio = radio
        self._settings = radio.RadioSettings(
            **settings, width_hz=carrier_width_hz(carrier),
            recovers=way == "tx")
        self.usrp = radio.open_usrp(uhd.usrp_sink if way == "tx" else uhd.usrp_source,
                                    self._settings, sample_rate, self._remark)
        self._lo_offset_hz = radio.lo_offset_for(self.usrp, self._settings)
        self.device_rate = self.usrp.get_samp_rate()
        if not same_rate(self.device_rate, sample_rate):
            self._remark(resampling_remark(way, self.device_rate, sample_rate))

    def _remark(self, text: str) -> None:
        gr.logger(self.name()).warn(text.removeprefix("warning: "))

    def set_frequency_hz(self, frequency_hz: float) -> None:
        """Tunes all of the block's channels to this centre frequency, in Hz."""
        for channel in range(len(self._settings.channels)):
            self._radio.tune(self.usrp, channel, frequency_hz, self._lo_offset_hz)

    def set_gain_db(self, gain_db: float) -> None:
        """Sets the gain of all of the block's channels, in dB."""
        for channel in range(len(self._settings.channels)):
            self._radio.set_gain(self.usrp, channel, gain_db)


def resampling_remark(way: str, device_rate: float, sample_rate: float) -> str:
    return (f"the USRP's {way} rate is {device_rate / 1e6:.6g} MS/s: resampling "
            f"{'from' if way == 'tx' else 'to'} {sample_rate / 1e6:g}")


def connect_sink(graph: Any, samples: Any, usrp: Any, start_time_s: float | None,
                 bursts: bool) -> Any:
    """Sends samples at the device's rate through a burst tagger, which it returns. A list has
    those of each antenna port."""
    ports = samples if isinstance(samples, list) else [samples]
    tagger = burst_tagger(usrp.get_samp_rate(), start_time_s, bursts, len(ports))
    tagger.set_clock(lambda: float(usrp.get_time_now().get_real_secs()))
    for port, source in enumerate(ports):
        graph.connect(source, (tagger, port), (usrp, port))
    graph.msg_connect(usrp, "async_msgs", tagger, "async_msgs")
    return tagger


class radio_sink(_Radio):
    """A block that sends a transmitter's samples through a USRP, in timed bursts.

    It has a complex input for each antenna port. It resamples if the radio cannot make the
    rate, and it recovers from late bursts. gr-uhd's own block is its attribute `usrp`.

    Args:
        carrier: The carrier.
        device: UHD's device arguments, such as "type=b200", or "type=virtual" for no radio.
        frequency_hz: The carrier's centre on the air, in Hz.
        gain_db: The radio's transmit gain, in dB.
        sample_rate: The rate of the input, in samples a second. None takes the default of
            `OfdmTiming`.
        antenna: The name of the radio's connector, such as "TX/RX". "" leaves the default.
        channel: The radio's channel. A second antenna port goes out on the next one.
        clock_source: The radio's reference, such as "external". "" leaves the default.
        lo_offset_hz: The distance of the local oscillator from the centre, in Hz. None puts it
            outside the carrier if the radio's passband allows that.
        bursts: If true, a burst ends where a subframe is silent. Otherwise it never does.
        n_ports: The number of antenna ports, 1 or 2.

    Example:
        >>> sink = pucch.radio_sink(pucch.Carrier(n_prb=25), "type=virtual", 2.45e9)
        >>> round(sink.device_rate)
        7680000
    """

    def __init__(self, carrier: Carrier, device: str, frequency_hz: float, gain_db: float = 0.0,
                 sample_rate: float | None = None, antenna: str = "", channel: int = 0,
                 clock_source: str = "", lo_offset_hz: float | None = None,
                 bursts: bool = True, n_ports: int = 1) -> None:
        if n_ports not in (1, 2):
            raise ValueError(f"n_ports = {n_ports} is not allowed: expected 1 or 2")
        super().__init__("radio_sink", gr.io_signature(n_ports, n_ports, gr.sizeof_gr_complex),
                         gr.io_signature(0, 0, 0))
        rate = OfdmTiming(carrier, sample_rate).sample_rate
        self._open("tx", carrier, rate, args=device, frequency_hz=frequency_hz,
                   gain_db=gain_db, antenna=antenna,
                   channels=tuple(range(channel, channel + n_ports)),
                   clock_source=clock_source, lo_offset_hz=lo_offset_hz)
        paths = [[(self, port), *resampling(carrier, rate, self.device_rate)]
                 for port in range(n_ports)]
        for path in paths:
            if len(path) > 1:
                self.connect(*path)
        self.tagger = connect_sink(self, [path[-1] for path in paths], self.usrp, None, bursts)
        #: Its totals() count the underflows and late bursts.
        self.events = self._radio.TxEvents()
        self.msg_connect(self.usrp, "async_msgs", self.events, "in")


class radio_source(_Radio):
    """A block that gives a USRP's samples at the carrier's rate.

    It has a complex output for each of `channels`, and it resamples if the radio cannot make
    the rate. gr-uhd's own block is its attribute `usrp`.

    Args:
        carrier: The carrier.
        device: As for `radio_sink`.
        frequency_hz: As for `radio_sink`.
        gain_db: The radio's receive gain, in dB.
        sample_rate: The rate of the output, in samples a second. None takes the default of
            `OfdmTiming`.
        antenna: The name of the radio's connector, such as "RX2". "" leaves the default.
        channels: The radio's channels, one for each antenna.
        clock_source: As for `radio_sink`.
        lo_offset_hz: As for `radio_sink`.

    Example:
        >>> source = pucch.radio_source(pucch.Carrier(n_prb=25), "type=virtual", 2.45e9)
        >>> source.set_gain_db(20)
    """

    def __init__(self, carrier: Carrier, device: str, frequency_hz: float, gain_db: float = 0.0,
                 sample_rate: float | None = None, antenna: str = "",
                 channels: Sequence[int] = (0,), clock_source: str = "",
                 lo_offset_hz: float | None = None) -> None:
        super().__init__("radio_source", gr.io_signature(0, 0, 0),
                         gr.io_signature(len(channels), len(channels), gr.sizeof_gr_complex))
        rate = OfdmTiming(carrier, sample_rate).sample_rate
        self._open("rx", carrier, rate, args=device, frequency_hz=frequency_hz,
                   gain_db=gain_db, antenna=antenna, channels=tuple(channels),
                   clock_source=clock_source, lo_offset_hz=lo_offset_hz)
        for port in range(len(channels)):
            self.connect((self.usrp, port), *resampling(carrier, self.device_rate, rate),
                         (self, port))
