# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the benchmarks find the command and the examples."""

from __future__ import annotations

import pathlib
import sys

from gnuradio import pucch

EXAMPLES = pathlib.Path(__file__).resolve().parents[1] / "examples"


def command(*words: object) -> list[str]:
    script = pathlib.Path(pucch.pucch_python.__file__).parents[3] / "bin" / "pucch"
    return [sys.executable, str(script), *map(str, words)]
