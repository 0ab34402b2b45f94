# SPDX-License-Identifier: GPL-3.0-or-later
"""Checks the assumptions on a stream that cannot be read ahead, beside the receiver."""

from __future__ import annotations

import threading
from typing import Any, Callable

import numpy as np
import pmt
from gnuradio import gr

from ..recordings import Chunk
from .assumptions import Assumptions
from .check import Finding, Verdict, check
from .contest import Cancelled
from .excerpt import Excerpt, excerpt_length, excerpts_of

# A check takes a core from the receiver for a while, so it is short and rare.
_LONGEST_EXCERPT_S = 0.1
_PAUSE_S = 2.0
_MOST_THOROUGH = 3


class Watcher(gr.sync_block):  # type: ignore[misc]
    """An input for each antenna. It copies an excerpt now and then, until a user has been heard in
    one, and hands what it finds to `report` on a thread of its own. Call close() at the end."""

    def __init__(self, assumed: Assumptions, n_rx: int, report: Callable[[Finding], None]) -> None:
        super().__init__("watcher", [np.complex64] * n_rx, None)
        self.verdict = Verdict(assumed, (), "no samples arrived", False)
        self._report, self._rate = report, assumed.input_rate
        self._length = min(excerpt_length(self._rate, n_rx), round(_LONGEST_EXCERPT_S * self._rate))
        self._chunks: list[Chunk] = []
        self._index_of_item_0 = 0
        self._next_item = 0  # Where the next excerpt may start
        self._n_signals = 0
        self._thread: threading.Thread | None = None
        self._is_cancelled = False

    def hurry(self) -> None:
        """The receiver hears something, so the next excerpt is worth taking at once."""
        self._next_item = 0

    def work(self, input_items: Any, output_items: Any) -> int:
        count, first = len(input_items[0]), self.nitems_read(0)
        if self.verdict.silence is None:
            return count
        for tag in self.get_tags_in_window(0, 0, count, pmt.intern("rx_time")):
            if tag.offset > first:  # The next call starts with it
                count = min(count, tag.offset - first)
            else:
                self._index_of_item_0 = round(sum(pmt.to_python(tag.value)) * self._rate) - first
        if first >= self._next_item and not (self._thread and self._thread.is_alive()):
            self._chunks.append(Chunk(np.array([items[:count] for items in input_items]),
                                      self._index_of_item_0 + first))
            if sum(chunk.samples.shape[1] for chunk in self._chunks) >= self._length:
                self._next_item = first + round(_PAUSE_S * self._rate)
                self._thread = threading.Thread(target=self._check, args=(self._take(),))
                self._thread.start()
        return count

    def close(self, is_interrupted: bool) -> None:
        self._is_cancelled = is_interrupted
        if self._thread:
            self._thread.join()
        if self._chunks and self.verdict.silence is not None:
            self._check(self._take())

    def _take(self) -> Excerpt:
        chunks, self._chunks = self._chunks, []
        return max(excerpts_of(chunks, 2 * self._length), key=lambda each: each.samples.shape[1])

    def _check(self, excerpt: Excerpt) -> None:
        try:
            verdict = check(excerpt, self.verdict.assumed, False, self._n_signals < _MOST_THOROUGH,
                            lambda: self._is_cancelled)
        except Cancelled:
            return
        self._n_signals += verdict.has_signal
        if verdict.tells_more_than(self.verdict):
            self.verdict = verdict
        for finding in verdict.findings:
            self._report(finding)
