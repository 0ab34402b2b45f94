# SPDX-License-Identifier: GPL-3.0-or-later
"""Running a flowgraph from the command line."""

from __future__ import annotations

import shutil
import signal
import sys
import threading
import time
from typing import Any, Callable

from gnuradio import gr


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


def run(graph: Any, keep_going: Callable[[], bool] = lambda: True,
        status: StatusLine | None = None) -> bool:
    """Runs until the flowgraph ends, `keep_going` says no, or Ctrl-C. False after Ctrl-C."""
    interrupted, ended = threading.Event(), threading.Event()
    previous = {number: signal.signal(number, lambda *_: interrupted.set())
                for number in (signal.SIGINT, signal.SIGTERM)}

    def wait() -> None:
        gr.top_block_wait_unlocked(graph._impl)
        ended.set()

    try:
        graph.start()
        threading.Thread(target=wait, daemon=True).start()
        try:
            while not ended.wait(0.1) and not interrupted.is_set() and keep_going():
                if status:
                    status.show()
        finally:
            graph.stop()
            ended.wait()
    finally:
        if status:
            status.clear()
        for number, handler in previous.items():
            signal.signal(number, handler)
    return not interrupted.is_set()
