# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens and tunes a USRP through gr-uhd."""

from __future__ import annotations

import collections
import contextlib
import dataclasses
import math
import re
import time
from typing import Any, Iterator

import pmt
from gnuradio import gr, uhd

from .chains import same_rate

#: Master clocks that divide down to the 3GPP rates, by device type or product name. The B2xx
#: picks its own, and the N2xx has only one.
MASTER_CLOCKS_HZ = {r"x3[01]0": 184.32e6, r"n3xx|n3[01]0": 122.88e6}

# Device time is the host's, modulo this: whole seconds that are also whole 1024-frame cycles.
_TIME_CYCLE_S = 256_000


@dataclasses.dataclass(frozen=True)
class RadioSettings:
    args: str
    frequency_hz: float
    gain_db: float = 0.0
    antenna: str | None = None
    channels: tuple[int, ...] = (0,)
    clock_source: str | None = None
    time_source: str | None = None
    lo_offset_hz: float = 0.0


@contextlib.contextmanager
def _uhd_errors(args: str) -> Iterator[None]:
    try:
        yield
    except (RuntimeError, IndexError) as error:
        raise ValueError(f"USRP '{args}': {' '.join(str(error).split())}") from None


def device_keys(args: str) -> dict[str, str]:
    pairs = (item.partition("=") for item in args.split(",") if item.strip())
    return {key.strip(): value.strip() for key, _, value in pairs}


def with_master_clock(args: str, product: str = "") -> str:
    """Adds the preset for the product, unless `args` has a master clock of its own."""
    keys = device_keys(args)
    if not keys:
        raise ValueError("--usrp needs device arguments, such as type=b200 or type=virtual")
    product = product or keys.get("product", "") or keys.get("type", "")
    presets = [hz for names, hz in MASTER_CLOCKS_HZ.items() if re.search(names, product.lower())]
    if presets and "master_clock_rate" not in keys:
        return f"{args},master_clock_rate={presets[0]:.0f}"
    return args


def open_usrp(make: Any, settings: RadioSettings, sample_rate: float) -> Any:
    """`make` is uhd.usrp_source or uhd.usrp_sink. Read the rate back with get_samp_rate()."""
    stream = uhd.stream_args(cpu_format="fc32", channels=list(settings.channels))
    args = with_master_clock(settings.args)
    with _uhd_errors(settings.args):
        usrp = make(args, stream)
        named = with_master_clock(args, usrp.get_usrp_info(0).get("mboard_id", ""))
        if named != args:  # Only the device could say what it is
            del usrp
            usrp = make(named, stream)
        if settings.clock_source:
            usrp.set_clock_source(settings.clock_source, 0)
        if settings.time_source:
            usrp.set_time_source(settings.time_source, 0)
        _set_rate(usrp, sample_rate)
        for channel in range(len(settings.channels)):
            _tune(usrp, channel, settings)
    return usrp


def _set_rate(usrp: Any, wanted: float) -> None:
    """The rate itself, or else the next above it that the device can make."""
    for step in range(30):
        usrp.set_samp_rate(wanted * 1.05 ** step)
        if usrp.get_samp_rate() > wanted or same_rate(usrp.get_samp_rate(), wanted):
            return
    raise ValueError(f"the USRP cannot make {wanted / 1e6:g} MS/s: it offers "
                     f"{usrp.get_samp_rate() / 1e6:g}")


def _tune(usrp: Any, channel: int, settings: RadioSettings) -> None:
    """UHD moves a value into range without failing, which must not pass for what was asked."""
    for name, value, allowed in (("frequency", settings.frequency_hz, usrp.get_freq_range(channel)),
                                 ("gain", settings.gain_db, usrp.get_gain_range(channel))):
        if not allowed.start() <= value <= allowed.stop():
            raise ValueError(f"{name} = {value:g} is not allowed: this USRP has "
                             f"{allowed.start():g} to {allowed.stop():g}")
    if settings.antenna:
        if settings.antenna not in usrp.get_antennas(channel):
            raise ValueError(f"antenna = {settings.antenna} is not allowed: this USRP has "
                             + ", ".join(usrp.get_antennas(channel)))
        usrp.set_antenna(settings.antenna, channel)
    usrp.set_center_freq(uhd.tune_request(settings.frequency_hz, settings.lo_offset_hz), channel)
    if abs(usrp.get_center_freq(channel) - settings.frequency_hz) > 1e3:
        raise ValueError(f"the USRP tuned to {usrp.get_center_freq(channel):.0f} Hz instead of "
                         f"{settings.frequency_hz:.0f}: try a smaller LO offset")
    usrp.set_gain(settings.gain_db, channel)


def set_time_at_pps(usrp: Any, timeout_s: float = 1.5) -> None:
    """Radios on one pulse get the same time if their hosts' clocks agree within 0.4 s."""
    last, deadline = usrp.get_time_last_pps().get_real_secs(), time.monotonic() + timeout_s
    while usrp.get_time_last_pps().get_real_secs() == last:
        if time.monotonic() > deadline:
            raise ValueError("no pulse per second arrives from the time source")
        time.sleep(0.01)
    usrp.set_time_next_pps(uhd.time_spec(float((round(time.time()) + 1) % _TIME_CYCLE_S)))
    time.sleep(1.1)


def next_frame_time(usrp: Any, lead_s: float) -> float:
    """The first start of a frame, in device time, that is `lead_s` away."""
    return math.ceil((usrp.get_time_now().get_real_secs() + lead_s) * 100) / 100


class TxEvents(gr.basic_block):  # type: ignore[misc]
    """Counts the events on a USRP Sink's port async_msgs."""

    def __init__(self) -> None:
        super().__init__("tx_events", None, None)
        self._counts: collections.Counter[str] = collections.Counter()
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.count)

    def count(self, message: Any) -> None:
        codes = pmt.dict_ref(pmt.cdr(message), pmt.intern("event_code"), pmt.PMT_NIL)
        while pmt.is_pair(codes):
            self._counts[pmt.symbol_to_string(pmt.car(codes))] += 1
            codes = pmt.cdr(codes)

    def totals(self) -> dict[str, int]:
        counts = self._counts
        return {"underflows": counts["underflow"] + counts["underflow_in_packet"],
                "late_bursts": counts["time_error"],
                "lost_packets": counts["seq_error"] + counts["seq_error_in_burst"]}
