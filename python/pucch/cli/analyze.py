# SPDX-License-Identifier: GPL-3.0-or-later
"""Show what a signal analyser would: a spectrogram, and each user's power, EVM and emissions."""

from __future__ import annotations

import argparse
import os
import tempfile
from typing import Any

import numpy as np
from gnuradio import blocks, gr

from .. import recordings
from ..files import check_free, write_text
from ..places import UNKNOWN_USER
from ..pucch_python import Result, User, in_every_frame
from . import common, flags, graph, inputs, usrp
from .listener import Listener
from .remarks import remembering_remarks

# The samples are kept in a temporary file, since the measurements go back to them.
_MOST_BYTES = 1 << 30
_RADIO_SLOTS = 1000
# Without a scenario, a slot is taken to last this long.
_SLOT_S = 1e-3
_RECEIVER_FLAGS = ("--sync", "--first-slot", "--latency-us", "--receiver", "--false-alarm",
                   "--list-size", "--record", "--swap-iq", "--carrier-offset")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_arguments(parser)
    parser.add_argument("--html", metavar="FILE", help="a page with all plots, in one file")


class _Spool(gr.sync_block):  # type: ignore[misc]
    def __init__(self, n_rx: int) -> None:
        super().__init__("spool", [np.complex64] * n_rx, None)
        self._n_rx, self._file = n_rx, tempfile.TemporaryFile()
        self._error: OSError | None = None

    def work(self, input_items: Any, output_items: Any) -> int:
        try:
            self._file.write(np.stack(input_items, axis=1).data)
        except OSError as error:
            self._error = OSError(error.errno, error.strerror, tempfile.gettempdir())
            return -1
        return len(input_items[0])

    def samples(self) -> Any:
        """Of shape (n, n_rx)."""
        if self._error:
            raise self._error
        self._file.flush()
        if not self._file.tell():
            raise ValueError("no samples arrived")
        return np.memmap(self._file, np.complex64, "r").reshape(-1, self._n_rx)


def _most_samples(n_rx: int) -> int:
    return _MOST_BYTES // (n_rx * gr.sizeof_gr_complex)


def _say_if_cut(samples: Any, rate: float) -> None:
    if len(samples) >= 0.99 * _most_samples(samples.shape[1]):
        common.say(f"only the first {len(samples) / rate:.3g} s are analysed, which is the limit "
                   f"of {_MOST_BYTES >> 30} GiB of samples")


def _with_receiver(args: argparse.Namespace, opened: inputs.Opened) -> tuple[Any, int]:
    from .. import analysis
    given = opened.assumed
    most = round(_most_samples(opened.n_rx) * given.input_rate / given.timing.sample_rate)
    opened = opened._replace(n_samples=min(opened.n_samples or most, most))
    if opened.file:
        opened.file.limit = opened.n_samples
    found: list[tuple[str | None, int, int, float, Result]] = []

    def keep(line: dict[str, Any], result: Result) -> None:
        if result.detected and (start := listener.chain.input_item_of(line["slot_count"])) \
                is not None:
            found.append((line["user"], line["slot_count"], start,
                          line["cfo_hz"] - result.cfo_hz, result))

    listener, spool = Listener(args, opened, keep), _Spool(opened.n_rx)
    listener.connect_each(listener.samples, spool)
    listener.listen()
    assumed = listener.assumed
    users = assumed.scenario.listed_users
    users = in_every_frame(assumed.carrier, users) if assumed.sync == "dmrs" else users
    by_name: dict[str | None, User] = {user.name: user for user in users}
    for phone in (user for user in users if user.config):
        by_name[None] = phone.replace(name=UNKNOWN_USER)
    capture = analysis.Capture(spool.samples(), assumed.timing.sample_rate, assumed.center_hz,
                               _name_of(args))
    _say_if_cut(capture.samples, capture.sample_rate)
    status = listener.conclude()
    return analysis.analyze(capture, assumed.carrier, users, [
        analysis.Detection(by_name[name], slot_count, start, cfo_hz, result)
        for name, slot_count, start, cfo_hz, result in found]), status


def _without_receiver(args: argparse.Namespace, recording: recordings.Recording | None) -> Any:
    from .. import analysis
    rate = recording.sample_rate if recording else args.sample_rate
    if rate is None:
        raise ValueError("give a SCENARIO or --sample-rate: the input states no rate of its own")
    flow, n_rx = gr.top_block("pucch"), recording.n_channels if recording else len(args.rx_channels)
    if recording:
        flags.warn_of_unused(args, usrp.FLAGS, "without --usrp")
        source = recordings.RecordingSource(recording, rate)
    else:
        flags.warn_of_unused(args, ["--antennas", "--datatype"], "with --usrp")
        source = usrp.open_radio_at(args, "rx", rate, 0.0)
        rate = source.get_samp_rate()
    flags.warn_of_unused(args, _RECEIVER_FLAGS, "without a scenario")
    count = min(round((args.slots or 1 << 40) * _SLOT_S * rate), _most_samples(n_rx))
    spool = _Spool(n_rx)
    for port in range(n_rx):
        flow.connect((source, port), blocks.head(gr.sizeof_gr_complex, count), (spool, port))
    graph.run(flow, radios=[] if recording else [usrp.receiving(source)])
    if recording and source.error:
        raise source.error
    for warning in source.warnings if recording else ():
        common.say(f"warning: {warning}")
    if recording and recording.frequency_hz:
        flags.warn_of_unused(args, ["--frequency"], "without a scenario, on a file with a tuning")
    tuning_hz = (recording.frequency_hz if recording else None) or args.frequency
    capture = analysis.Capture(spool.samples(), rate, tuning_hz, _name_of(args))
    _say_if_cut(capture.samples, rate)
    return analysis.analyze(capture)


def _name_of(args: argparse.Namespace) -> str:
    return f"USRP {args.usrp}" if args.input is None else os.path.basename(args.input)


def run(args: argparse.Namespace) -> int:
    from .. import analysis  # Only this command needs it
    if args.html:
        check_free(args.html, args.force)
    if args.usrp is not None:
        args.slots = args.slots or _RADIO_SLOTS
    with remembering_remarks() as remarks:
        recording = None if args.input is None else inputs.describe_file(args)
        if args.scenario is None and not (recording and recording.scenario):
            found, status = _without_receiver(args, recording), common.DONE
        else:
            found, status = _with_receiver(
                args, inputs.open_file(args, recording) if recording else inputs.open_radio(args))
        flags.warn_of_unused_force(args, "--record", "--html")
    if args.html:
        write_text(args.html, analysis.html_report(found, remarks), args.force)
    if args.json:
        common.print_json({**found.to_dict(), "remarks": remarks})
    else:
        print(analysis.text_report(found))
    return status
