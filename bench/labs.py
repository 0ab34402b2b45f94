# SPDX-License-Identifier: GPL-3.0-or-later
"""The figures of the instructor's sheet, from the labs' own flowgraphs."""

from __future__ import annotations

import json
import os
import pathlib
import shutil
import subprocess
import sys
import tempfile
from typing import Any, Iterator

from gnuradio.pucch.tables import text_table

HERE = pathlib.Path(__file__).resolve().parent

#: For each lab: the occasions to count, and the sliders that each step moves.
STEPS: dict[str, tuple[int, list[Any]]] = {
    "lab1_anatomy": (10_000, [{}, *({"snr_db": -10, "symbols": n} for n in (14, 7, 4)),
                              {"snr_db": -10, "shift": 9}, {"snr_db": -5}]),
    "lab2_sharing": (10_000, [
        {}, {"shift": 1}, {"shift": 1, "power_db": 20},
        *({"shift": n, "power_db": 20, "spread_ns": 1000} for n in (1, 11, 3, 6)),
        *({"shift": 0, "cover": 1, "power_db": 20, **more}
          for more in ({"spread_ns": 1000, "doppler_hz": 10}, {"doppler_hz": 500})),
        {"shift": 0}]),
    "lab3_hopping": (30_000, [
        *({"snr_db": -3, "distance": n} for n in (0, 2, 23)), {"snr_db": -3, "spread_ns": 10},
        {"snr_db": -8}, {"snr_db": 2}]),
    "lab4_dtx": (40_000, [*({"log_false_alarm": n} for n in (-1, -2, -3)),
                          {"gain_db": 60}, {"snr_db": -10, "log_false_alarm": -3},
                          {"snr_db": -14}, {"activity": 0}]),
    "lab5_dmrs": (10_000, [*({"doppler_hz": n} for n in (50, 400, 700, 1000, 1500)),
                           {"bits": 200}, {"bits": 20, "doppler_hz": 1000}]),
    "lab6_over_the_air": (3000, [{}, *({"amplitude_db": n} for n in (-10, -20, 10, 20)),
                                 *({"offset_khz": n} for n in (10, -20, 50))]),
    "lab7_lte": (10_000, [
        {}, {"doppler_hz": 650}, {"doppler_hz": 650, "strong_channel": 3},
        *({"doppler_hz": 650, "remapping": name} for name in ("standard", "permutation")),
        *({"doppler_hz": 650, "allocation": order, "strong_db": n}
          for n in (20, 0) for order in ("ACB", "BAC"))]),
    "lab8_interference": (10_000, [
        {}, *({"interferer_level": n} for n in (0, 10, 20)), {"second_gain": -30},
        {"second_noise": 30}]),
}


def _rows(step: dict[str, float], found: dict[str, Any]) -> Iterator[list[str]]:
    def percent(count: int, total: int) -> str:
        return f"{100 * count / total:.2f}" if total else "-"

    sliders = ", ".join(f"{key} {value}" for key, value in step.items()) or "as opened"
    found.pop("fits")
    if sync := found.pop("sync", None):
        sliders += f": {sync['cfo_hz']:.0f} Hz" if sync["locked"] else ": no lock"
    for table, users in found.items():
        for c in users.values():
            yield [sliders, table, c["user"], percent(c["missed"] + c["wrong"], c["sent"]),
                   percent(c["false_alarms"], c["empty"]),
                   "-" if c["recent_snr_db"] is None else f"{c['recent_snr_db']:.1f}"]
            sliders = ""


def run() -> bool:
    """PUCCH_LABS in the environment, such as "1 7", picks labs by number."""
    for name, (occasions, steps) in STEPS.items():
        if name[3] not in os.environ.get("PUCCH_LABS", name[3]):
            continue
        with tempfile.TemporaryDirectory() as folder:
            subprocess.run([sys.executable, str(shutil.which("grcc")), "-o", folder,
                            HERE.parent / "examples" / "labs" / f"{name}.grc"],
                           check=True, stdout=subprocess.DEVNULL)
            done = subprocess.run([sys.executable, HERE / "drive_lab.py", f"{folder}/{name}.py",
                                   str(occasions), json.dumps(steps)], check=True, text=True,
                                  stdout=subprocess.PIPE,
                                  env={**os.environ, "QT_QPA_PLATFORM": "offscreen"})
        found = [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]
        print(f"{name}, {occasions} occasions a step")
        print(text_table(["sliders", "table", "user", "errors, %", "false alarms, %", "SNR, dB"],
                         [row for pair in zip(steps, found) for row in _rows(*pair)], 3),
              flush=True)
    return True
