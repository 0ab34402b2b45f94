# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads a recording ahead of the receiver: to check the assumptions, and to find the first lock."""

from __future__ import annotations

import itertools
from typing import Iterator

from gnuradio import blocks, gr

from ..pucch_python import SyncLock
from ..recordings import Chunk, Recording, SampleReader
from .assumptions import Assumptions
from .check import Finding, Verdict, check
from .excerpt import Excerpt, excerpt_length, excerpts_of
from .trial import connect_sync, run_to_end

_CHUNK_SAMPLES = 1 << 16
#: What is kept of a pipe, which cannot be read twice.
_MOST_HELD_BYTES = 256 << 20
#: Trying every alternative takes seconds, so of the excerpts with a signal only these get that.
_THOROUGH = (0, 1, 3)
#: A search that has found nothing in this many is left to the receiver and its watcher.
_MOST_SEARCHED = 8
_MOST_CHECKED_RUNS = 8
_TIMING_FLAGS = {"--sync", "--latency-us", "--first-slot"}


class Input:
    """A recording that can be read from its start more than once, even if it is a pipe."""

    def __init__(self, recording: Recording, sample_rate: float) -> None:
        self.recording, self._rate = recording, sample_rate
        #: The samples after which the input is taken to end.
        self.limit: int | None = None
        self._reader = SampleReader(recording, sample_rate)
        self._rest = self._chunks_of(self._reader)
        self._held = [next(self._rest)]
        #: Whether check_ahead() has seen all of it.
        self.is_checked = False
        #: Of the first sample, by the recording's own times.
        self.start_time_s = (self._held[0].index or 0) / sample_rate

    @property
    def warnings(self) -> list[str]:
        """Of the last pass."""
        return self._reader.warnings

    @property
    def is_all_ahead(self) -> bool:
        return self._reader.can_reopen or self._held_bytes() < _MOST_HELD_BYTES

    def _held_bytes(self) -> int:
        return sum(chunk.samples.nbytes for chunk in self._held)

    def ahead(self) -> Iterator[Chunk]:
        """From the start: all of a file, or as much of a pipe as can be held."""
        if self._reader.can_reopen:
            return self._limited(self._chunks_of(SampleReader(self.recording, self._rate)))
        return self._limited(self._holding())

    def play(self) -> Iterator[Chunk]:
        """From the start, for the last time."""
        def held() -> Iterator[Chunk]:
            self._held.reverse()
            while self._held:
                yield self._held.pop()

        return self._limited(itertools.chain(held(), self._rest))

    @staticmethod
    def _chunks_of(reader: SampleReader) -> Iterator[Chunk]:
        try:
            while (chunk := reader.read(_CHUNK_SAMPLES)) is not None:
                yield chunk
        finally:
            reader.close()

    def _holding(self) -> Iterator[Chunk]:
        yield from self._held
        n_bytes = self._held_bytes()
        while n_bytes < _MOST_HELD_BYTES and (chunk := next(self._rest, None)) is not None:
            self._held.append(chunk._replace(samples=chunk.samples.copy()))
            n_bytes += chunk.samples.nbytes
            yield self._held[-1]

    def _limited(self, chunks: Iterator[Chunk]) -> Iterator[Chunk]:
        left = self.limit
        for chunk in chunks:
            yield chunk._replace(samples=chunk.samples[:, :left])
            if left is not None and (left := left - chunk.samples.shape[1]) <= 0:
                return


def check_ahead(source: Input, assumed: Assumptions) -> Verdict:
    """Goes on until a user is heard. A gap that only timestamps show is an assumption too, so the
    start of the next few runs is then checked as well."""
    length = excerpt_length(assumed.input_rate, source.recording.n_channels)
    verdict = Verdict(assumed, (), "the samples are all zero", False)
    n_signals = n_runs = 0
    end = None
    for excerpt in excerpts_of(source.ahead(), length):
        is_new_run, end = excerpt.first_index != end, excerpt.first_index + excerpt.samples.shape[1]
        if verdict.silence is None:
            if is_new_run:
                verdict = _after_gap(excerpt, verdict)
                n_runs += 1
        else:
            own = check(excerpt, assumed, is_thorough=n_signals in _THOROUGH)
            if own.tells_more_than(verdict):
                verdict = own
            n_signals += own.has_signal
        if verdict.silence is None:
            if not source.recording.times_are_rough or verdict.assumed.is_searching or \
                    n_runs == _MOST_CHECKED_RUNS or any(f.is_fault for f in verdict.findings):
                break
        elif assumed.is_searching and n_signals == _MOST_SEARCHED:
            break
    else:
        source.is_checked = source.is_all_ahead
    return verdict


def _after_gap(excerpt: Excerpt, verdict: Verdict) -> Verdict:
    """Another timing holds only for this run, so nothing but a search can serve the whole file."""
    assumed = verdict.assumed
    later = check(excerpt, assumed.replace(stated=assumed.stated - _TIMING_FLAGS)).assumed
    if (later.sync, later.first_slot) == (assumed.sync, assumed.first_slot):
        return verdict
    cause = "the slots after a gap are not where core:datetime puts them, which it does too roughly"
    if assumed.stated & {"--sync", "--latency-us"}:
        finding = Finding(f"warning: {cause}: give --sync dmrs", True)
    else:
        finding = Finding(f"{cause}: decoding as with --sync dmrs")
        assumed = assumed.replace(sync="dmrs", latency_s=0.0)
    return Verdict(assumed, (*verdict.findings, finding))


def find_first_lock(source: Input, assumed: Assumptions) -> SyncLock | None:
    """Where `beacon` or `dmrs` sync first locks. With DMRS, --first-slot numbers the frames."""
    graph, n_rx = gr.top_block("look ahead"), source.recording.n_channels
    chunks = itertools.takewhile(lambda _: sync.first_lock() is None, source.ahead())
    player, sync = connect_sync(graph, chunks, n_rx, assumed)
    for port in range(n_rx):
        graph.connect((sync, port), blocks.null_sink(gr.sizeof_gr_complex))
    run_to_end(graph)
    lock: SyncLock | None = sync.first_lock()
    if lock is None or assumed.sync != "dmrs" or not assumed.first_slot:
        return lock
    carrier = assumed.carrier
    expected = assumed.first_slot + (lock.time_s - source.start_time_s) / carrier.slot_duration_s
    frames = max(round((expected - lock.slot) / carrier.slots_per_frame), 0)
    return SyncLock(lock.slot + frames * carrier.slots_per_frame, lock.time_s, lock.cfo_hz,
                    lock.clock_ppm)
