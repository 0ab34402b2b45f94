# SPDX-License-Identifier: GPL-3.0-or-later
"""The types that samples are stored in: their names, and conversion to and from complex64."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]


def _part(datatype: str) -> tuple[np.dtype[Any], float]:
    """Also for what only a header can state: WAV's ci24, and NumPy's cf16, cf128 and ci64."""
    kind, bits = datatype[1], int(datatype[2:].removesuffix("_be"))
    order = ">" if datatype.endswith("_be") else "<"
    dtype = np.dtype("V3" if bits == 24 else f"{order}{kind}{bits // 8}")
    # No converter has 64 bits. Such integers are NumPy's default, and hold 16-bit counts.
    return dtype, 1.0 if kind == "f" else 2.0 ** ((16 if bits == 64 else bits) - 1) - 1


_WIDE = ("cf32", "ci16", "cf64", "ci32", "cu16", "cu32")
#: The type of a sample's real or imaginary part, and what full scale is in it.
#: An unsigned type has its zero at full scale + 1, such as 128.
DATATYPES: dict[str, tuple[np.dtype[Any], float]] = {
    name: _part(name) for name in (*_WIDE, "ci8", "cu8", *(f"{name}_be" for name in _WIDE))}

#: Those of UHD, SoapySDR, NumPy, GNU Radio and Universal Radio Hacker.
_OTHER_NAMES = {
    "fc32": "cf32", "fc64": "cf64", "sc8": "ci8", "sc16": "ci16", "sc32": "ci32", "uc8": "cu8",
    "cs8": "ci8", "cs16": "ci16", "cs32": "ci32", "complex64": "cf32", "complex128": "cf64",
    "gr_complex": "cf32", "cfile": "cf32", "complex": "cf32", "complex16s": "ci8",
    "complex16u": "cu8", "complex32s": "ci16", "complex32u": "cu16"}
#: HackRF's. They are no names, since NumPy means complex64 and complex128 by them.
_OTHER_ENDINGS = {".c8": "ci8", ".c16": "ci16"}


def _canonical(text: str) -> str | None:
    name = text.removesuffix("_be") if text.endswith("_be") else text.removesuffix("_le")
    name = _OTHER_NAMES.get(name, name)
    if name in _WIDE:
        return name + "_be" * text.endswith("_be")
    return name if name in ("ci8", "cu8") else None


def datatype_name(text: str) -> str:
    """The key of DATATYPES that `text` means, in SigMF's words or another tool's."""
    word = text.strip().lower()
    if name := _canonical(word):
        return name
    cause = ("is real, and I/Q samples are needed" if re.fullmatch(r"r[fiu]\d+(_[lb]e)?", word)
             else "is not a known type of sample")
    raise ValueError(f"{' '.join(text.split()) or repr(text)} {cause}: expected cf32, cf64, ci8, "
                     "ci16, ci32, cu8, cu16 or cu32, with _le or _be if need be, or another "
                     "tool's name for one, such as fc32, sc16, cs8 or complex64")


def datatype_by_ending(ending: str) -> str | None:
    return _OTHER_ENDINGS.get(ending) or _canonical(ending[1:])


def datatype_by_part(part: np.dtype[Any]) -> str:
    return f"c{part.kind}{8 * part.itemsize}" + "_be" * part.str.startswith(">")


def sigmf_name(datatype: str) -> str:
    return f"{datatype}_le" if datatype in _WIDE else datatype


def part_bytes(datatype: str) -> int:
    return _part(datatype)[0].itemsize


def unpack(data: bytes, datatype: str, n_channels: int) -> Samples:
    """Whole interleaved samples, as an array of shape (n_channels, n)."""
    dtype, full_scale = _part(datatype)
    if dtype.itemsize == 3:
        triples = np.frombuffer(data, np.uint8).reshape(-1, 3)
        stored = np.pad(triples, ((0, 0), (1, 0))).view("<i4").ravel() >> 8
    else:
        stored = np.frombuffer(data, dtype)
    if dtype.kind == "u":
        stored = stored.astype(np.int64) - int(full_scale + 1)
    with np.errstate(all="ignore"):  # A double beyond float's range becomes infinite
        parts = stored.astype(np.float32)
    if full_scale != 1:
        parts *= np.float32(1 / full_scale)
    return parts.view(np.complex64).reshape(-1, n_channels).T


def pack(channels: list[Samples], datatype: str) -> tuple[bytes, int]:
    """The channels interleaved, and how many values were clipped."""
    dtype, full_scale = DATATYPES[datatype]
    parts: NDArray[Any] = np.stack(channels, axis=1).view(np.float32)
    if full_scale == 1:
        return parts.astype(dtype, copy=False).tobytes(), 0
    n_clipped = int(np.count_nonzero(np.abs(parts) > 1))
    parts = np.clip(np.nan_to_num(parts), -1, 1)
    parts = np.rint((parts.astype(np.float64) if dtype.itemsize == 4 else parts) * full_scale)
    if dtype.kind == "u":
        parts += full_scale + 1
    return parts.astype(dtype).tobytes(), n_clipped
