# SPDX-License-Identifier: GPL-3.0-or-later
"""Opens and tunes a USRP through gr-uhd."""

from __future__ import annotations

import collections
import contextlib
import dataclasses
import math
import re
import signal
import threading
import time
from typing import Any, Callable, Iterator

import pmt
from gnuradio import gr, uhd

from . import virtual_usrp
from .chains import LEAST_GUARD, same_rate
from .pucch_python import _Deadline
from .tables import printable

#: Master clocks that divide down to the 3GPP rates, by device type or product name. `type=n3xx`
#: and `type=x4xx` cover products with different clocks, so there the device has to say what it is.
#: The N2xx has only one clock, and the B2xx gets one that suits the rate.
MASTER_CLOCKS_HZ = {r"x3[01]0": 184.32e6, r"n3[01]0": 122.88e6, r"n32[01]": 245.76e6,
                    r"x410": 245.76e6}
#: An N310 takes about half a minute to open.
OPENING_DEADLINE_S = 120.0
LOCKING_DEADLINE_S = 3.0

_B2XX = r"b2[01][05]"
_B2XX_CLOCK_HZ = 61.44e6  # For all channels together
# The share of the master clock that a radio's digital filters leave flat.
_FLAT_SHARE = 0.8
# In carrier widths: just outside it, so that LO leakage is too.
_LO_OFFSET = 0.6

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
    #: None puts the LO outside the carrier if the radio's passband allows it.
    lo_offset_hz: float | None = 0.0
    #: The carrier's, or 0 if there is none.
    width_hz: float = 0.0
    #: Whether a burst tagger will start a new burst after each fault.
    recovers: bool = False


@contextlib.contextmanager
def _uhd_errors(args: str) -> Iterator[None]:
    try:
        yield
    except (RuntimeError, IndexError) as error:
        raise ValueError(f"USRP '{args}': {' '.join(str(error).split())}") from None


@contextlib.contextmanager
def within_deadline(args: str) -> Iterator[None]:
    """gr-uhd keeps the GIL while it waits for a radio, so no handler in Python would run. Nothing
    has been written yet, and so both Ctrl-C and the deadline simply end the process."""
    deadline = _Deadline(
        OPENING_DEADLINE_S, f"pucch: USRP '{printable(args)}' has not answered in "
        f"{OPENING_DEADLINE_S:g} s: check its cable, and switch it off and on\n", 1)
    is_main = threading.current_thread() is threading.main_thread()
    handler = signal.signal(signal.SIGINT, signal.SIG_DFL) if is_main else None
    try:
        yield
    finally:
        deadline.cancel()
        if handler is not None:
            signal.signal(signal.SIGINT, handler)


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


def open_usrp(make: Any, settings: RadioSettings, sample_rate: float,
              remark: Callable[[str], None] = lambda text: None, **keywords: Any) -> Any:
    """`make` is uhd.usrp_source or uhd.usrp_sink, and gets the keywords. Read the rate back with
    get_samp_rate(). `remark` is told of what could not be as usual."""
    virtual_usrp.require_for(settings.args)
    # After a fault, a B2xx or N2xx then waits for a new burst. It would otherwise go on in the
    # middle of a slot, whose rest can decode to wrong bits.
    policy = "underflow_policy=next_burst" if settings.recovers else ""
    stream = uhd.stream_args(cpu_format="fc32", args=policy, channels=list(settings.channels))
    with within_deadline(settings.args), _uhd_errors(settings.args):
        usrp = _with_clock(lambda args: make(args, stream, **keywords), settings, sample_rate)
        if settings.clock_source:
            usrp.set_clock_source(settings.clock_source, 0)
            _wait_for_reference(usrp, settings.clock_source)
        if settings.time_source:
            usrp.set_time_source(settings.time_source, 0)
        _set_rate(usrp, sample_rate, settings.width_hz)
        offset_hz = lo_offset_for(usrp, settings, remark)
        for channel in range(len(settings.channels)):
            _set_up(usrp, channel, dataclasses.replace(settings, lo_offset_hz=offset_hz))
        # gr-uhd makes its streamer in start(), on a thread where an error hangs the flowgraph, and
        # a slow one makes others' start times late. It keeps one that is made here.
        usrp.start()
        usrp.stop()
    return usrp


def product_of(usrp: Any) -> str:
    return str(usrp.get_usrp_info(0).get("mboard_id", "")).lower()


def is_b2xx(usrp: Any) -> bool:
    return bool(re.search(_B2XX, product_of(usrp)))


def _with_clock(make: Callable[[str], Any], settings: RadioSettings, sample_rate: float) -> Any:
    args = settings.args
    preset = with_master_clock(args)
    usrp = _open_or_else(make, preset, args)
    if "master_clock_rate" in device_keys(args):
        return usrp
    if is_b2xx(usrp):
        # Left to itself it may pick no more than the rate, and pick again when it starts.
        most = _B2XX_CLOCK_HZ / len(settings.channels)
        doublings = max(math.floor(math.log2(most / sample_rate) + 1e-9), 0)
        usrp.set_clock_rate(min(sample_rate * 2 ** doublings, most), 0)
    elif preset == args and (named := with_master_clock(args, product_of(usrp))) != args and \
            not same_rate(usrp.get_clock_rate(), float(device_keys(named)["master_clock_rate"])):
        del usrp  # Only the device could say what it is, and its clock is set as it opens
        usrp = _open_or_else(make, named, args)
    return usrp


def _open_or_else(make: Callable[[str], Any], preset: str, plain: str) -> Any:
    """An X410 has the preset clock only with its usual FPGA image. Each image's own suits us."""
    try:
        return make(preset)
    except (RuntimeError, ValueError) as error:
        if preset == plain or "clock" not in str(error).lower():
            raise
        return make(plain)


def _wait_for_reference(usrp: Any, source: str) -> None:
    """gr-uhd looks at the sensor only as it opens the device, before the source is chosen."""
    if source == "internal" or "ref_locked" not in usrp.get_mboard_sensor_names(0):
        return
    deadline = time.monotonic() + LOCKING_DEADLINE_S
    while not usrp.get_mboard_sensor("ref_locked", 0).to_bool():
        if time.monotonic() > deadline:
            raise ValueError(f"the USRP does not lock to its {source} reference (ref_locked): "
                             "check the 10 MHz cable, or use the internal clock")
        time.sleep(0.05)


def _set_rate(usrp: Any, wanted: float, width_hz: float) -> None:
    """The rate itself, or else the next above it that the device can make, or else its highest."""
    for step in range(30):
        usrp.set_samp_rate(wanted * 1.05 ** step)
        if usrp.get_samp_rate() > wanted or same_rate(usrp.get_samp_rate(), wanted):
            return
    if not 0 < LEAST_GUARD * width_hz <= usrp.get_samp_rate():
        raise ValueError(f"the USRP cannot make {wanted / 1e6:g} MS/s: it offers "
                         f"{usrp.get_samp_rate() / 1e6:g}")


def lo_offset_for(usrp: Any, settings: RadioSettings,
                  remark: Callable[[str], None] = lambda text: None) -> float:
    """The radio passes only so much around its LO, and PUCCH lies at the carrier's edges. The
    digital shift wraps round instead of failing, so reading the frequency back shows nothing."""
    reach_hz = min(usrp.get_bandwidth(0), _FLAT_SHARE * usrp.get_clock_rate()) / 2
    given, width_hz = settings.lo_offset_hz, settings.width_hz
    offset_hz = _LO_OFFSET * width_hz if given is None else given
    if abs(offset_hz) + width_hz / 2 <= reach_hz:
        return offset_hz
    passes = f"this USRP passes only {reach_hz / 1e6:.3g} MHz on each side of its LO"
    if given is None and width_hz / 2 <= reach_hz:
        remark(f"{passes}, so the LO is in the middle of the carrier")
    else:
        remark(f"warning: {passes}, and the carrier's edge lies "
               f"{(abs(given or 0) + width_hz / 2) / 1e6:.3g} MHz from it")
    return given or 0.0


def tune(usrp: Any, channel: int, frequency_hz: float, lo_offset_hz: float) -> None:
    _require_within("frequency", frequency_hz, usrp.get_freq_range(channel))
    usrp.set_center_freq(uhd.tune_request(frequency_hz, lo_offset_hz), channel)
    if abs(usrp.get_center_freq(channel) - frequency_hz) > 1e3:
        raise ValueError(f"the USRP tuned to {usrp.get_center_freq(channel):.0f} Hz instead of "
                         f"{frequency_hz:.0f}: try a smaller LO offset")


def set_gain(usrp: Any, channel: int, gain_db: float) -> None:
    _require_within("gain", gain_db, usrp.get_gain_range(channel))
    usrp.set_gain(gain_db, channel)


def _require_within(name: str, value: float, allowed: Any) -> None:
    """UHD moves a value into range without failing, which must not pass for what was asked."""
    if not allowed.start() <= value <= allowed.stop():
        raise ValueError(f"{name} = {value:g} is not allowed: this USRP has "
                         f"{allowed.start():g} to {allowed.stop():g}")


def _set_up(usrp: Any, channel: int, settings: RadioSettings) -> None:
    if settings.antenna:
        if settings.antenna not in usrp.get_antennas(channel):
            raise ValueError(f"antenna = {settings.antenna} is not allowed: this USRP has "
                             + ", ".join(usrp.get_antennas(channel)))
        usrp.set_antenna(settings.antenna, channel)
    tune(usrp, channel, settings.frequency_hz, settings.lo_offset_hz or 0.0)
    set_gain(usrp, channel, settings.gain_db)


def start_receiving(usrp: Any, time_s: float) -> None:
    """For a source that was made with issue_stream_cmd_on_start=False, once its flowgraph runs."""
    command = uhd.stream_cmd(uhd.stream_mode.STREAM_MODE_START_CONTINUOUS)
    command.stream_now, command.time_spec = False, uhd.time_spec(time_s)
    usrp.issue_stream_cmd(command)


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
    """Counts the events on a USRP Sink's port async_msgs.

    A radio may report every packet that follows a fault as late. Those count as part of it.
    """

    _SAME_FAULT_S = 0.02

    def __init__(self) -> None:
        super().__init__("tx_events", None, None)
        self._counts: collections.Counter[str] = collections.Counter()
        self._last_fault_s = -math.inf
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.count)

    def count(self, message: Any) -> None:
        codes, when = (pmt.dict_ref(pmt.cdr(message), pmt.intern(key), pmt.PMT_NIL)
                       for key in ("event_code", "time_spec"))
        time_s = (pmt.to_double(pmt.car(when)) + pmt.to_double(pmt.cdr(when)) if pmt.is_pair(when)
                  else math.nan)
        while pmt.is_pair(codes):
            code, codes = pmt.symbol_to_string(pmt.car(codes)), pmt.cdr(codes)
            if code != "time_error" or not 0 <= time_s - self._last_fault_s < self._SAME_FAULT_S:
                self._counts[code] += 1
            if code != "burst_ack":
                self._last_fault_s = time_s

    def totals(self) -> dict[str, int]:
        counts = self._counts
        return {"underflows": counts["underflow"] + counts["underflow_in_packet"],
                "late_bursts": counts["time_error"],
                "lost_packets": counts["seq_error"] + counts["seq_error_in_burst"]}
