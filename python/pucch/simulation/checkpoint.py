# SPDX-License-Identifier: GPL-3.0-or-later
"""Keeps an unfinished sweep in the user's cache, so that the same command resumes it."""

from __future__ import annotations

import contextlib
import dataclasses
import hashlib
import json
import os
import pathlib
import time

from .. import pucch_python
from .sweep import Sweep

_INTERVAL_S = 1.0


def _build() -> str:
    """Counts from another build of the receiver must not be mixed in."""
    with contextlib.suppress(OSError), open("/proc/self/maps") as maps:
        for line in maps:
            if "libgnuradio-pucch" in line:
                return str(os.stat(line.split(maxsplit=5)[5].strip()).st_mtime_ns)
    return str(os.stat(pucch_python.__file__).st_mtime_ns)


class Checkpoint:
    def __init__(self, sweep: Sweep) -> None:
        identity = [dataclasses.asdict(sweep.link), sweep.snrs_db, sweep.metric, sweep.errors,
                    sweep.max_slots, sweep.targets, _build()]
        name = hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:32]
        cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        self._path = pathlib.Path(cache, "gr-pucch", f"sweep-{name}.json")
        self._sweep = sweep
        self._saved = time.monotonic()
        #: Partial results that an interrupted run wrote, with the time of each, to replace.
        self.outputs: dict[str, int] = {}

    def load(self) -> bool:
        try:
            saved = json.loads(self._path.read_text())
            self._sweep.restore(saved["points"])
            self.outputs = saved["outputs"]
        except (OSError, ValueError, KeyError, TypeError):
            return False
        return True

    def wrote(self, path: str) -> None:
        self.outputs[os.path.abspath(path)] = os.stat(path).st_mtime_ns

    def owns(self, path: str) -> bool:
        return (os.path.exists(path)
                and self.outputs.get(os.path.abspath(path)) == os.stat(path).st_mtime_ns)

    def save(self, always: bool = False) -> bool:
        """A cache that cannot be written costs the resumption, and not the sweep."""
        if not always and time.monotonic() - self._saved < _INTERVAL_S:
            return True
        self._saved = time.monotonic()
        partial = self._path.with_suffix(f".{os.getpid()}")
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            partial.write_text(json.dumps({"points": self._sweep.state(), "outputs": self.outputs}))
            partial.replace(self._path)
        except OSError:
            return False
        return True

    def remove(self) -> None:
        with contextlib.suppress(OSError):
            self._path.unlink()
