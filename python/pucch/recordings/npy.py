# SPDX-License-Identifier: GPL-3.0-or-later
"""NumPy's .npy files. Only the header goes through NumPy, so nothing is ever unpickled."""

from __future__ import annotations

import functools
import os
import warnings
from typing import Iterator

import numpy as np

from .arrays import Arrangement, arrangement_of, notes_on
from .datatypes import unpack
from .format import Chunk, Recording, Stated
from .segments import Segment, read_segments, warn_of_missing
from .streams import ByteStream, Origin, parsing

_MAX_HEADER_BYTES = 1 << 16


def describe(origin: Origin, stream: ByteStream, stated: Stated) -> Recording:
    with parsing("its .npy header"), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        major, _ = np.lib.format.read_magic(stream)
        if major > 1 and int.from_bytes(stream.peek(4), "little") > _MAX_HEADER_BYTES:
            raise ValueError("it is too long")
        shape, is_fortran, dtype = (np.lib.format.read_array_header_1_0 if major == 1 else
                                    np.lib.format.read_array_header_2_0)(stream)
    arrangement = arrangement_of(shape, dtype)
    axis = arrangement.time_axis
    is_planar = any(size > 1 for size in (shape[axis + 1:] if is_fortran else shape[:axis]))
    return Recording(
        origin.path, arrangement.datatype, arrangement.n_channels, header_bytes=stream.tell(),
        notes=notes_on(arrangement),
        decoder=functools.partial(_read_planes if is_planar else _read_interleaved, arrangement))


def _warn_of_rest(stream: ByteStream, n_bytes: int) -> None:
    if n_bytes > 0:
        stream.warn(f"{n_bytes} bytes after the array are ignored")


def _read_interleaved(arrangement: Arrangement, recording: Recording, stream: ByteStream,
                      sample_rate: float) -> Iterator[Chunk]:
    yield from read_segments(recording, stream, [
        Segment(recording.header_bytes, arrangement.n_samples * recording.sample_bytes)])
    _warn_of_rest(stream, stream.skip_rest())


def _read_planes(arrangement: Arrangement, recording: Recording, stream: ByteStream,
                 sample_rate: float) -> Iterator[Chunk]:
    """One antenna after the other, or all of I and then all of Q."""
    n_planes = arrangement.n_channels if arrangement.is_complex else 2
    item_bytes = recording.sample_bytes // n_planes
    plane_bytes = arrangement.n_samples * item_bytes
    stream.seek(recording.header_bytes)
    with stream.as_file() as file:
        first = file.tell()
        in_last_plane = file.seek(0, os.SEEK_END) - first - (n_planes - 1) * plane_bytes
        n_samples = max(min(in_last_plane, plane_bytes), 0) // item_bytes
        for start in range(0, n_samples, recording.block_samples):
            planes = []
            for plane in range(n_planes):
                file.seek(first + plane * plane_bytes + start * item_bytes)
                data = file.read(min(recording.block_samples, n_samples - start) * item_bytes)
                planes.append(np.frombuffer(data, f"V{item_bytes}"))
            yield Chunk(unpack(np.stack(planes, axis=1).tobytes(), recording.datatype,
                               recording.n_channels), None)
    if n_samples < arrangement.n_samples:
        warn_of_missing(stream, arrangement.n_samples - n_samples)
    _warn_of_rest(stream, in_last_plane - plane_bytes)
