# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds out what a file is: by its header, else by the files beside it, else by its name."""

from __future__ import annotations

import dataclasses
import math
import os
from typing import Callable

from . import archive, file_meta, mat, npy, raw, sigmf, wav
from .datatypes import datatype_name
from .format import MAX_CHANNELS, Recording, Stated
from .names import (
    COMPRESSED_ENDINGS, STANDARD_INPUT, detached_header_of, forms_of, paths_of, split_name,
)
from .signatures import HEAD_BYTES, container_of, refuse_foreign
from .streams import ByteStream, Origin, naming

_CONTAINERS: dict[str, Callable[[Origin, ByteStream, Stated], Recording]] = {
    "npy": npy.describe, "wav": wav.describe, "mat": mat.describe, "mat73": mat.describe_hdf5,
    "tar": archive.describe, "file_meta": file_meta.describe}


def describe(path: str, datatype: str | None = None, n_channels: int | None = None,
             sample_rate: float | None = None) -> Recording:
    """The arguments say what a raw file cannot. They must agree with what a header says.

    "-" is standard input. A pipe is opened here, and can be read once through the result.
    """
    stated = Stated(datatype_name(datatype) if datatype else None, n_channels, sample_rate)
    path = _complete(os.fspath(path))
    data_path, meta_path = paths_of(path)
    if meta_path and (path == meta_path or forms_of(meta_path)):
        name = next(iter(forms_of(meta_path)), meta_path)
        found = sigmf.describe_pair(name, data_path, stated)
    else:
        origin = Origin(path)
        name = origin.name
        with naming(name), origin.inspect() as stream:
            found = dataclasses.replace(_describe_file(origin, stream, stated), origin=origin)
    with naming(name):
        _check(found, stated)
    return dataclasses.replace(found, sample_rate=found.sample_rate or sample_rate)


def _complete(path: str) -> str:
    """The file meant by a detached header, or by SigMF's name without some of its endings."""
    base, ending, _ = split_name(path)
    if ending == ".hdr" and os.path.isfile(path) and file_meta.is_header(path):
        if not forms_of(base):
            raise ValueError(f"{base} is missing: it holds the samples of {path}")
        return forms_of(base)[0]
    if path == STANDARD_INPUT or (os.path.exists(path) and not os.path.isdir(path)):
        return path
    names = forms_of(path + ".sigmf-meta") + forms_of(path + ".sigmf")
    if paths_of(path)[1] and not path.lower().endswith(COMPRESSED_ENDINGS):
        names += forms_of(path)
    return names[0] if names else path


def _describe_file(origin: Origin, stream: ByteStream, stated: Stated) -> Recording:
    head = stream.peek(HEAD_BYTES)
    container = container_of(head)
    _, ending, compression = split_name(origin.path)
    if container:
        return _CONTAINERS[container](origin, stream, stated)
    refuse_foreign(head)
    header = None if origin.is_pipe else detached_header_of(origin.path)
    if header and file_meta.is_header(header):
        return file_meta.describe_detached(origin, header, stated)
    # Release 1.0 wrote raw samples, and no metadata, under a name such as x.sigmf-data.xz.
    if ending == ".sigmf-data" and (stream.is_compressed or not compression):
        raise ValueError(f"{paths_of(origin.path)[1]} is missing: it describes the samples")
    found = raw.describe(origin, stream, stated)
    if header:
        note = f"{header} is not a header of GNU Radio's File Meta Sink, so it is ignored."
        return dataclasses.replace(found, notes=(*found.notes, note))
    return found


def _check(found: Recording, stated: Stated) -> None:
    if not 1 <= found.n_channels <= MAX_CHANNELS:
        raise ValueError(f"it has {found.n_channels} antennas: expected 1 to {MAX_CHANNELS}")
    for name, given in stated._asdict().items():
        own = getattr(found, name)
        if not given or own in (given, None):
            continue
        if name != "sample_rate" or not math.isclose(own, given, rel_tol=1e-9):
            raise ValueError(f"its {name} is {own}, not {given}")
