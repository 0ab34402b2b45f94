# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiving flowgraph of `rx` and `analyze`, on assumptions that have been checked."""

from __future__ import annotations

import argparse
import contextlib
import sys
from typing import Any, Callable

from gnuradio import blocks, gr

from .. import recordings, survey
from ..chains import receiver_chain
from ..places import UNKNOWN_USER
from ..pucch_python import Result
from . import common, graph, usrp
from .inputs import Opened
from .results import Tally, pucch_keys


class Listener(gr.top_block):  # type: ignore[misc]
    """`on_result` gets each occasion's JSON line and result, on the detector's thread."""

    def __init__(self, args: argparse.Namespace, opened: Opened,
                 on_result: Callable[[dict[str, Any], Result], None]) -> None:
        super().__init__("pucch")
        self._args, self._opened, self._on_result = args, opened, on_result
        self._faults: list[survey.Finding] = []
        self._error: OSError | None = None
        self._is_printing = False
        self._player: recordings.RecordingSource | None = None
        self.verdict = survey.Verdict(opened.assumed, (), "no samples arrived")
        if opened.file:
            self.verdict = survey.check_ahead(opened.file, opened.assumed)
            for finding in self.verdict.findings:
                self._report(finding)
        self.assumed = assumed = self.verdict.assumed
        self.tally = Tally(assumed.scenario)
        self.chain = self._make_chain()

        inputs = self._connect_source()
        self._watcher = None
        if self.verdict.silence is not None and not (opened.file and opened.file.is_checked):
            self._watcher = survey.Watcher(assumed, opened.n_rx, self._report)
            self.connect_each(inputs, self._watcher)
        #: Each antenna with the carrier in the middle, at the rate of `assumed.timing`.
        upright, self.samples = survey.connect_front_end(self, inputs, assumed)
        self.connect_each(self.samples, self.chain)
        self._recorder = None
        if args.record:
            self._recorder = recordings.RecordingSink(
                args.record, assumed.scenario, assumed.input_rate, opened.n_rx,
                None if opened.file else args.datatype, assumed.center_hz, args.force,
                assumed.sync, assumed.first_slot)
            self.connect_each(upright, self._recorder)

    def connect_each(self, outputs: list[Any], block: Any) -> None:
        for antenna, output in enumerate(outputs):
            self.connect(output, (block, antenna))

    def _make_chain(self) -> receiver_chain:
        assumed, file = self.assumed, self._opened.file
        scenario = assumed.scenario
        chain = receiver_chain(
            scenario.carrier, assumed.users, assumed.timing.sample_rate, self._opened.n_rx,
            assumed.sync, assumed.first_slot,
            assumed.slot0_time_s if assumed.sync == "timed" else 0.0, assumed.latency_s,
            **scenario.receiver)
        if file and assumed.is_searching and (lock := survey.find_first_lock(file, assumed)):
            chain.sync.start_from(lock)
        chain.set_listener(self._hear)
        return chain

    def _connect_source(self) -> list[Any]:
        file, ports = self._opened.file, range(self._opened.n_rx)
        if file:
            self._player = recordings.RecordingSource(file.recording, self.assumed.input_rate,
                                                      file.play())
            return [(self._player, port) for port in ports]
        outputs = [(self._opened.radio, port) for port in ports]
        if self._opened.n_samples is None:
            return outputs
        heads = [blocks.head(gr.sizeof_gr_complex, self._opened.n_samples) for _ in ports]
        for output, head in zip(outputs, heads):
            self.connect(output, head)
        return heads

    def _report(self, finding: survey.Finding) -> None:
        common.say(finding.text)
        self._faults += [finding] * finding.is_fault

    def _hear(self, user: str, slot_count: int, result: Result) -> None:
        carrier = self.assumed.carrier
        line: dict[str, Any] = {
            "slot": slot_count % carrier.slots_per_frame, "user": user or None,
            "detected": result.detected, **(result.uci.to_dict() if result.uci else {}),
            **pucch_keys(result),
            "snr_db": round(result.snr_db, 2), "timing_offset_s": round(result.timing_offset_s, 10),
            # The detector sees only what sync has left.
            "cfo_hz": round(result.cfo_hz + self.chain.sync.status().cfo_hz, 1),
            "metric": round(result.metric, 3), "slot_count": slot_count}
        if self.tally.add(user, result) and self._watcher:
            self._watcher.hurry()
        self._is_printing = True  # A reader of the output may keep the flowgraph waiting
        try:
            self._on_result(line, result)
        except OSError as error:
            self._error = error
        self._is_printing = False
        if self._recorder and result.detected and \
                (start := self.chain.input_item_of(slot_count)) is not None:
            rate = self.assumed.input_rate
            self._recorder.annotate(round(start * rate / self.assumed.timing.sample_rate),
                                    round(carrier.slot_duration_s * rate), user or UNKNOWN_USER,
                                    {key: own for key, own in line.items() if own is not None})

    def _errors(self) -> list[Exception]:
        parts = (part.error for part in (self._player, self._recorder) if part is not None)
        return [error for error in (self._error, *parts) if error]

    def _save_recording(self) -> None:
        if self._recorder:
            with contextlib.suppress(OSError):  # It keeps its error
                self._recorder.close()

    def listen(self) -> None:
        """Until the input ends, or Ctrl-C."""
        status = graph.StatusLine(
            lambda: f"{usrp.live_text(self.chain.sync.status(), self.assumed.sync)}, "
            f"{self.tally.n_detected} detected", in_place=not sys.stdout.isatty())
        radio = self._opened.radio
        radios = [usrp.receiving(radio, lambda: self._is_printing)] if radio else []
        ended = False
        try:
            ended = graph.run(self, lambda: not self._errors(), None if self._player else status,
                              radios=radios, on_stuck=self._save_recording)
        finally:
            if self._watcher:
                self._watcher.close(not ended or bool(self._errors()))
            self._save_recording()
        self.tally.count_slots(self.chain.sync.status().slots)
        for error in self._errors():
            raise error
        for warning in self._warnings() if ended else []:
            common.say(f"warning: {warning}")
        if self.assumed.sync != "none":
            common.say(f"{self.assumed.sync} sync: "
                       f"{usrp.sync_text(self.chain.sync.status(), self.assumed.sync)}; "
                       f"{self.tally.n_detected} detected")

    def _warnings(self) -> list[str]:
        assumed, file, sync = self.assumed, self._opened.file, self.chain.sync.status()
        found = list(file.warnings) if file else []
        if self._player and assumed.sync == "none" and not self._args.slots and not sync.gaps:
            timing, first = assumed.timing, assumed.first_slot
            used = timing.start(first + sync.slots) - timing.start(first)
            left = self._player.n_samples - round(used * assumed.input_rate / timing.sample_rate)
            if left > 1:
                found.append(f"the last slot is cut short: {left} samples ignored")
        if file and sync.locks > 1:
            found.append(f"the timing was lost and found again {sync.locks - 1} times, and the "
                         "slots around those places are left out")
        if self._recorder and self._recorder.n_clipped:
            found.append(f"{self._recorder.n_clipped} values were clipped in {self._args.record}")
        return found

    def conclude(self) -> int:
        """Says why, if the input has not been decoded, and returns the exit status."""
        causes = "; ".join(fault.text.removeprefix("warning: ") for fault in self._faults)
        sync, verdict = self.chain.sync.status(), (self._watcher or self).verdict
        if verdict.weak_are_false:
            causes = causes or str(verdict.silence)
        if self.tally.has_heard_users():
            if causes:
                common.say(f"these detections cannot be trusted: {causes}")
            return common.FAILED if causes else common.DONE
        found = f"nothing detected in {sync.slots} slots" if sync.locks else "no lock"
        if self.tally.n_detected:
            found += f" but the {self.tally.n_detected} false alarms that noise gives"
        cause = causes or verdict.silence or "the users are there, but too faint or too rare"
        common.say(f"{found}: {cause}")
        return common.FAILED
