# SPDX-License-Identifier: GPL-3.0-or-later
"""Running a flowgraph from the command line."""

from __future__ import annotations

import itertools
import os
import shutil
import signal
import sys
import threading
import time
from typing import Any, Callable, NoReturn, Sequence

from gnuradio import gr

from .remarks import say

_POLL_S = 0.1
START_DEADLINE_S = 30.0
SILENCE_DEADLINE_S = 5.0
_STOP_DEADLINE_S = 10.0


class StatusLine:
    """Rewritten in place on a terminal. In a log it gets a line every few seconds."""

    _LOG_INTERVAL_S = 2.0

    def __init__(self, text: Callable[[], str], in_place: bool = True) -> None:
        self._text = text
        self._in_place = in_place and sys.stderr.isatty()
        self._logged = time.monotonic()

    def show(self) -> None:
        if self._in_place:
            width = shutil.get_terminal_size().columns - 1
            print(f"\r{self._text()[:width]}\033[K", end="", file=sys.stderr, flush=True)
        elif time.monotonic() - self._logged > self._LOG_INTERVAL_S:
            self._logged = time.monotonic()
            print(self._text(), file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self._in_place:
            print("\r\033[K", end="", file=sys.stderr, flush=True)


class Progress:
    """Fails a flowgraph whose radio has stopped: gr-uhd only logs that, and goes on waiting."""

    def __init__(self, count: Callable[[], int], complaint: str,
                 is_held_up: Callable[[], bool] = lambda: False) -> None:
        self._count, self._complaint, self._is_held_up = count, complaint, is_held_up
        self._last, self._idle_polls = 0, 0

    def poll(self) -> None:
        """Polls are counted, not seconds, since the process may have been suspended."""
        count = self._count()
        self._idle_polls = 0 if count != self._last or self._is_held_up() else self._idle_polls + 1
        self._last = count
        if self._idle_polls * _POLL_S > SILENCE_DEADLINE_S:
            raise RadioError(f"{self._complaint} for {SILENCE_DEADLINE_S:g} s")


class RadioError(RuntimeError):
    pass


def _abandon(message: str) -> NoReturn:
    """A block is stuck in a driver. Python would wait for its thread at exit."""
    say(message)
    sys.stdout.flush()
    os._exit(1)


def run(graph: Any, keep_going: Callable[[], bool] = lambda: True,
        status: StatusLine | None = None, on_start: Callable[[], None] = lambda: None,
        radios: Sequence[Progress] = (), on_stuck: Callable[[], None] = lambda: None) -> bool:
    """Runs until the flowgraph ends, `keep_going` says no, or Ctrl-C. False after Ctrl-C.

    `on_start` is called once every block has started. If the flowgraph cannot be started or
    stopped, `on_stuck` saves what it can, and the process ends.
    """
    interrupts: list[int] = []
    started, ended = threading.Event(), threading.Event()
    failures: list[Exception] = []
    previous = {number: signal.signal(number, lambda number, _: interrupts.append(number))
                for number in (signal.SIGINT, signal.SIGTERM)}

    def start_and_wait() -> None:
        try:
            graph.start()
        except Exception as error:
            failures.append(error)
        started.set()
        if not failures:
            gr.top_block_wait_unlocked(graph._impl)
        ended.set()

    def require(event: threading.Event, what: str, deadline_s: float, patience_s: float) -> None:
        """After Ctrl-C, it waits only `patience_s`, and after another not at all."""
        for poll in itertools.count():
            if event.wait(_POLL_S):
                return
            if poll * _POLL_S > (patience_s if interrupts else deadline_s) or len(interrupts) > 1:
                on_stuck()
                _abandon(f"the flowgraph does not {what}" + ": interrupted" * bool(interrupts))

    try:
        threading.Thread(target=start_and_wait, daemon=True).start()
        require(started, "start", START_DEADLINE_S, 1.0)
        if failures:
            raise failures[0]
        try:
            on_start()
            while not ended.wait(_POLL_S) and not interrupts and keep_going():
                for radio in radios:
                    radio.poll()
                if status:
                    status.show()
        finally:
            graph.stop()
            require(ended, "stop", _STOP_DEADLINE_S, _STOP_DEADLINE_S)
    finally:
        if status:
            status.clear()
        for number, handler in previous.items():
            signal.signal(number, handler)
    return not interrupts
