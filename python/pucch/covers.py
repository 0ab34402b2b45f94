# SPDX-License-Identifier: GPL-3.0-or-later
"""A symbol's cover, as short text."""

from __future__ import annotations

import cmath
import math

from .pucch_python import PlanSymbol

_QUARTER_TURNS = {0: "+1", 90: "+j", 180: "\N{MINUS SIGN}1", 270: "\N{MINUS SIGN}j"}


def _weight_text(weight: complex) -> str:
    degrees = round(math.degrees(cmath.phase(weight))) % 360
    return _QUARTER_TURNS.get(degrees, f"{degrees}\N{DEGREE SIGN}")


def cover_text(symbol: PlanSymbol) -> str:
    """Its weight, or the weights of a cover within the symbol. Most are given as a phase."""
    weights = symbol.block_cover if len(symbol.block_cover) > 1 else [1]
    return " ".join(_weight_text(symbol.cover * weight) for weight in weights)
