# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a compiled Qt flowgraph, moves its sliders, and prints its tables as JSON.

Usage: drive_lab.py SCRIPT OCCASIONS SETTINGS [SCREENSHOT [RECORDING]]. SETTINGS is a JSON list of
mappings from variables to values; each starts from the flowgraph's defaults. A {} in SCREENSHOT
stands for the step's number.
"""

from __future__ import annotations

import json
import os
import runpy
import sys
import time
from typing import Any, Callable

from gnuradio import gr
from gnuradio.pucch import views
from PyQt5 import QtWidgets

# Longer than the slots on their way last, and than a table waits to reset itself.
_SETTLING_S = 0.8
_LOCKING_S = 5
_PATIENCE_S = 200
# What a screen of 1366x768 leaves beside a title bar and a task bar.
_WINDOW_PX = 1340, 680


def _wait(until: Callable[[], bool], limit_s: float) -> None:
    deadline = time.monotonic() + limit_s
    while not until() and time.monotonic() < deadline:
        QtWidgets.QApplication.processEvents()
        time.sleep(0.01)


def _measure(graph: Any, occasions: int) -> dict[str, Any]:
    tables = {name: block for name, block in vars(graph).items()
              if isinstance(block, views.user_table)}
    _wait(lambda: False, _SETTLING_S)
    for table in tables.values():
        table.reset()
    sync: Any = getattr(graph, "sync", None)
    if sync:
        _wait(lambda: sync.status().locked, _LOCKING_S)
    _wait(lambda: sync is not None and not sync.status().locked or all(
        max((c.detected + c.dtx for c in table.counter.counts()), default=0) >= occasions
        for table in tables.values()), _PATIENCE_S)
    found: dict[str, Any] = {
        name: {c.user: {key: getattr(c, key) for key in dir(c) if not key.startswith("_")}
               for c in table.counter.counts()} for name, table in tables.items()}
    area = graph.findChild(QtWidgets.QScrollArea)
    found["fits"] = not (area.verticalScrollBar().maximum() or area.horizontalScrollBar().maximum())
    if sync:
        found["sync"] = {key: getattr(sync.status(), key)
                         for key in ("locked", "cfo_hz", "clock_ppm")}
    return found


def main(script: str, occasions: str, settings: str, screenshot: str = "",
         recording: str = "") -> None:
    sys.path.insert(0, os.path.dirname(script))  # For embedded blocks
    application = QtWidgets.QApplication([])
    [kind] = [value for value in runpy.run_path(script).values()
              if isinstance(value, type) and issubclass(value, gr.top_block)]
    graph: Any = kind(recording=recording) if recording else kind()
    steps = json.loads(settings)
    defaults = {key: getattr(graph, key) for step in steps for key in step}
    if hasattr(graph, "throttle") and not screenshot:
        graph.throttle.set_sample_rate(10 * graph.throttle.sample_rate())
    graph.resize(*_WINDOW_PX)
    graph.show()
    graph.start()
    for number, step in enumerate(steps):
        for key, value in {**defaults, **step}.items():
            if getattr(graph, key) != value:
                getattr(graph, f"set_{key}")(value)
        print(json.dumps(_measure(graph, int(occasions))), flush=True)
        if screenshot:
            graph.grab().save(screenshot.format(number))
    graph.stop()
    graph.wait()
    application.quit()


if __name__ == "__main__":
    main(*sys.argv[1:])
