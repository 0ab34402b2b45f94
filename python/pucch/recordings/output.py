# SPDX-License-Identifier: GPL-3.0-or-later
"""What an output's name asks for, and whether that can be written. Nothing is created here."""

from __future__ import annotations

import math
import os

from ..files import check_free
from .datatypes import datatype_by_ending, datatype_name
from .names import (
    COMPRESSED_ENDINGS, CONTAINER_ENDINGS, FOREIGN_ENDINGS, STANDARD_INPUT, detached_header_of,
    forms_of, paths_of, split_name,
)

#: The first is the default.
_DATATYPES = {".npy": ("cf32", "cf64", "cf32_be", "cf64_be"), ".mat": ("cf32", "cf64"),
              ".wav": ("ci16", "cu8", "ci32", "cf32", "cf64")}


def output_datatype(path: str, given: str | None) -> str:
    ending = split_name(path)[1]
    named, allowed = datatype_by_ending(ending), _DATATYPES.get(ending)
    datatype = datatype_name(given) if given else named or (allowed[0] if allowed else "cf32")
    if named and datatype != named:  # A raw file has only its name to say what it holds
        raise ValueError(f"{path} would be read as {named}: end its name in .{datatype}")
    if allowed and datatype not in allowed:
        raise ValueError(f"{path}: a {ending} file is not written as {datatype}: expected "
                         f"{', '.join(allowed[:-1])} or {allowed[-1]}")
    return datatype


def check_output(path: str, sample_rate: float, force: bool) -> None:
    _, ending, compression = split_name(path)
    if path == STANDARD_INPUT:
        raise ValueError("samples are not written to standard output: name a file or a pipe")
    if ending in FOREIGN_ENDINGS + COMPRESSED_ENDINGS:
        raise ValueError(f"{path}: {ending}{compression} files are not written: end its name in "
                         ".sigmf-data, .sigmf, .npy, .wav, .mat or a raw type such as .cf32")
    if compression and ending in (*CONTAINER_ENDINGS, ".sigmf-meta"):
        raise ValueError(f"{path}: a {ending} file cannot be compressed while it is written: "
                         f"compress it afterwards, or end the name in .sigmf-data{compression}")
    if ending in CONTAINER_ENDINGS and os.path.exists(path) and not os.path.isfile(path):
        raise ValueError(f"{path} is not a regular file, which a {ending} file has to be")
    if ending == ".wav" and not (1 <= round(sample_rate) < 1 << 32 and math.isclose(
            sample_rate, round(sample_rate), rel_tol=1e-7)):
        raise ValueError(f"{path}: a WAV header cannot state the sample rate of {sample_rate:.10g} "
                         "Hz: write SigMF")
    data_path, meta_path = paths_of(path)
    for name in filter(None, (data_path, meta_path)):
        check_free(name, force)
    if meta_path:
        rival = next((name for name in forms_of(data_path) if name != data_path), None)
    else:
        rival = None if ending in CONTAINER_ENDINGS else detached_header_of(path)
    if rival:
        raise ValueError(f"{rival} exists, and would be taken as a part of {path}: remove it, or "
                         "choose another name")
