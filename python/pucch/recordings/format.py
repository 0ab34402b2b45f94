# SPDX-License-Identifier: GPL-3.0-or-later
"""What a recording holds, by its name and its SigMF metadata."""

from __future__ import annotations

import dataclasses
import json
import os
from typing import Any

import numpy as np

from ..document import decode
from ..pucch_python import to_integer, to_real

#: The type of a sample's real or imaginary part, and what full scale is in it.
DATATYPES: dict[str, tuple[np.dtype[Any], float]] = {
    "cf32": (np.dtype("<f4"), 1.0), "ci16": (np.dtype("<i2"), 32767.0)}
SCENARIO_KEY = "pucch:scenario"
SYNC_KEY = "pucch:sync"
FIRST_SLOT_KEY = "pucch:first_slot"
MAX_CHANNELS = 8
MAX_METADATA_BYTES = 256 << 20

_INTEGER_ENDINGS = (".ci16", ".cs16", ".sc16")


@dataclasses.dataclass(frozen=True)
class Recording:
    path: str
    datatype: str
    n_channels: int = 1
    sample_rate: float | None = None
    scenario: dict[str, Any] | None = None
    #: For each unbroken run, its first sample in the file and that sample's index in time.
    runs: tuple[tuple[int, int], ...] = ()
    header_bytes: int = 0
    trailing_bytes: int = 0
    #: How the receiver that made it found the slots.
    sync: str | None = None
    first_slot: int = 0

    @property
    def sample_bytes(self) -> int:
        """Of all channels together."""
        return 2 * DATATYPES[self.datatype][0].itemsize * self.n_channels


def paths_of(path: str) -> tuple[str, str | None]:
    """The data file, and the metadata file if the name is SigMF's."""
    base, ending = os.path.splitext(path)
    if ending.lower() == ".sigmf":
        raise ValueError(f"{path}: SigMF archives are not supported; name the .sigmf-data file, "
                         "which tar unpacks")
    if ending.lower() not in (".sigmf-data", ".sigmf-meta"):
        return path, None
    case = str.upper if ending.isupper() else str.lower
    return base + case(".sigmf-data"), base + case(".sigmf-meta")


def datatype_of(path: str, given: str | None) -> str:
    return given or ("ci16" if path.lower().endswith(_INTEGER_ENDINGS) else "cf32")


def check_ending(path: str, datatype: str) -> None:
    """A raw file has only its name to say what it holds."""
    if path.lower().endswith((".cf32", *_INTEGER_ENDINGS)) and datatype != datatype_of(path, None):
        raise ValueError(f"{path} would be read as {datatype_of(path, None)}: end its name in "
                         f".{datatype}")


def describe(path: str, datatype: str | None = None, n_channels: int | None = None,
             sample_rate: float | None = None) -> Recording:
    """The arguments say what a raw file cannot. For SigMF they must agree with its metadata."""
    if not os.path.exists(path) and os.path.exists(path + ".sigmf-meta"):
        path += ".sigmf-meta"
    data_path, meta_path = paths_of(path)
    if meta_path is None:
        return Recording(path, datatype_of(path, datatype), n_channels or 1, sample_rate)
    if os.path.exists(data_path) and not os.path.exists(meta_path):
        raise ValueError(f"{meta_path} is missing: it describes {data_path}")
    with open(meta_path, "rb") as file:
        data = file.read(min(os.fstat(file.fileno()).st_size, MAX_METADATA_BYTES) + 1)
    try:
        found = _read_metadata(data, data_path)
        for name, given in (("datatype", datatype), ("n_channels", n_channels),
                            ("sample_rate", sample_rate)):
            if given and getattr(found, name) not in (given, None):
                raise ValueError(f"its {name} is {getattr(found, name)}, not {given}")
    except ValueError as error:
        raise ValueError(f"{meta_path}: {error}") from None
    if not os.path.exists(found.path):
        raise ValueError(f"{found.path} is missing: it holds the samples of {meta_path}")
    return dataclasses.replace(found, sample_rate=found.sample_rate or sample_rate)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key.lower() in mapping:
            raise ValueError(f"the key '{key}' is given twice")
        mapping[key.lower()] = value
    return mapping


def _count(section: dict[str, Any], key: str, default: int, least: int = 0) -> int:
    value: int = default if section.get(key) is None else to_integer(key, section[key])
    if value < least:
        raise ValueError(f"{key} = {value} is not allowed: expected at least {least}")
    return value


def _read_metadata(data: bytes, data_path: str) -> Recording:
    if len(data) > MAX_METADATA_BYTES:
        raise ValueError(f"larger than the limit of {MAX_METADATA_BYTES >> 20} MiB")
    text = decode(data)
    if not text.strip():
        raise ValueError("the file is empty")
    try:
        top = json.loads(text, object_pairs_hook=_without_repeats)
    except (json.JSONDecodeError, RecursionError) as error:
        raise ValueError(f"not valid JSON: {error}") from None
    if not isinstance(top, dict) or not isinstance(top.get("global"), dict):
        raise ValueError("not SigMF: it has no 'global' object")
    info, captures = top["global"], top.get("captures") or [{}]
    if not isinstance(captures, list) or not all(isinstance(c, dict) for c in captures):
        raise ValueError("'captures' has to be a list of objects")

    datatype = str(info.get("core:datatype")).strip().lower()
    if datatype not in (f"{name}_le" for name in DATATYPES):
        raise ValueError(f"core:datatype = {datatype} is not supported: expected cf32_le or "
                         "ci16_le")
    n_channels = _count(info, "core:num_channels", 1, least=1)
    if n_channels > MAX_CHANNELS:
        raise ValueError(f"core:num_channels = {n_channels} is above the limit of {MAX_CHANNELS}")
    rate = info.get("core:sample_rate")
    if rate is not None and (rate := to_real("core:sample_rate", rate)) <= 0:
        raise ValueError(f"core:sample_rate = {rate:g} is not allowed: expected above 0")
    if any(_count(capture, "core:header_bytes", 0) for capture in captures[1:]):
        raise ValueError("core:header_bytes is supported in the first capture only")
    if info.get("core:dataset"):
        name = os.path.basename(str(info["core:dataset"]))
        data_path = os.path.join(os.path.dirname(data_path), name)
    sync = None if info.get(SYNC_KEY) is None else str(info[SYNC_KEY]).strip().lower()
    offset = _count(info, "core:offset", 0)
    runs = sorted((max(_count(capture, "core:sample_start", offset) - offset, 0),
                   _count(capture, "core:global_index", 0))
                  for capture in captures if capture.get("core:global_index") is not None)
    return Recording(data_path, datatype.removesuffix("_le"), n_channels, rate,
                     info.get(SCENARIO_KEY), tuple(runs),
                     _count(captures[0], "core:header_bytes", 0),
                     _count(info, "core:trailing_bytes", 0), sync, _count(info, FIRST_SLOT_KEY, 0))
