# SPDX-License-Identifier: GPL-3.0-or-later
"""How an array of NumPy or MATLAB holds samples: which axis is time, and where I and Q are."""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from .datatypes import datatype_by_part
from .format import MAX_CHANNELS

_FIELD_NAMES = (("real", "imag"), ("re", "im"), ("r", "i"), ("i", "q"))


class Arrangement(NamedTuple):
    datatype: str
    n_channels: int
    n_samples: int
    time_axis: int
    #: False if I and Q are two real columns or rows.
    is_complex: bool


def _complex_part(dtype: np.dtype[Any]) -> np.dtype[Any] | None:
    """The type of I and of Q, if one element holds both."""
    if dtype.kind == "c":
        return np.empty(0, dtype).real.dtype
    if dtype.names and tuple(name.lower() for name in dtype.names) in _FIELD_NAMES:
        part: np.dtype[Any] = dtype[0]
        if part.kind in "fiu" and dtype == np.dtype([(name, part) for name in dtype.names]):
            return part
    return None


def arrangement_of(shape: tuple[int, ...], dtype: np.dtype[Any]) -> Arrangement:
    """Time is the longest axis. Raises ValueError if the array does not hold samples."""
    part = _complex_part(dtype)
    if part is None and dtype.kind not in "fiu":
        raise ValueError("the array holds Python objects, which are never loaded: save an array "
                         "of complex numbers" if dtype.hasobject else
                         f"the array holds {dtype}: expected complex numbers")
    if not shape or min(shape) < 1:
        raise ValueError(f"the array is empty or a single value: its shape is {shape}")
    n_samples = max(shape)
    width = math.prod(shape) // n_samples
    if part is None and width != 2:
        raise ValueError(f"the array is real, of shape {shape}: expected complex numbers, or I "
                         "and Q in shape (n, 2)")
    if sum(size > 1 for size in shape) > 2 or width > MAX_CHANNELS:
        raise ValueError(f"the array's shape is {shape}: expected one axis of samples, and at "
                         f"most one of up to {MAX_CHANNELS} antennas")
    return Arrangement(datatype_by_part(dtype if part is None else part),
                       1 if part is None else width, n_samples, shape.index(n_samples),
                       part is not None)


def notes_on(arrangement: Arrangement) -> tuple[str, ...]:
    if not arrangement.is_complex:
        return ("The array is real, so its two columns or rows are taken as I and Q.",)
    if arrangement.n_channels > 1:
        return (f"The array is taken as {arrangement.n_samples} samples from each of "
                f"{arrangement.n_channels} antennas.",)
    return ()
