# SPDX-License-Identifier: GPL-3.0-or-later
"""Writers of the containers. A header is renewed after each write, so the file is always whole."""

from __future__ import annotations

import bz2
import contextlib
import errno
import io
import lzma
import os
import struct
import tempfile
import zlib
from typing import Any, Callable

import numpy as np

from .datatypes import DATATYPES, part_bytes
from .format import Recording
from .wav import AUXI_FREQUENCY_AT, FLOAT, PCM, UNKNOWN_SIZE

#: At their quickest, since a radio does not wait and noise hardly compresses.
_COMPRESSORS: dict[str, Callable[[], Any]] = {
    ".gz": lambda: zlib.compressobj(1, wbits=31), ".xz": lambda: lzma.LZMACompressor(preset=0),
    ".bz2": lambda: bz2.BZ2Compressor(1)}


class Writer:
    """Interleaved samples after a header of constant size, which is empty for a raw file."""

    def __init__(self, recording: Recording) -> None:
        self._recording = recording
        self._n_bytes = 0
        header = self._header()
        self._header_bytes = len(header)
        self._file: Any = open(recording.path, "wb", buffering=0)
        self._put(header)

    def write(self, data: bytes) -> None:
        """If this fails, the file is left as it was before."""
        try:
            self._put(data)
        except OSError:
            with contextlib.suppress(OSError):  # A pipe or a device
                self._file.truncate(self._header_bytes + self._n_bytes)
            raise
        self._n_bytes += len(data)
        if self._header_bytes:
            os.pwrite(self._file.fileno(), self._header(), 0)

    def close(self) -> None:
        self._file.close()

    @property
    def _n_samples(self) -> int:
        return self._n_bytes // self._recording.sample_bytes

    def _header(self) -> bytes:
        return b""

    def _put(self, data: bytes) -> None:
        rest = memoryview(data)
        while rest:
            rest = rest[self._file.write(rest):]


class CompressedWriter(Writer):
    """A failure leaves a stream without its end, which can be read up to there."""

    def __init__(self, recording: Recording, compression: str) -> None:
        super().__init__(recording)
        self._compressor = _COMPRESSORS[compression]()

    def write(self, data: bytes) -> None:
        try:
            self._put(self._compressor.compress(data))
        except OSError:
            self._file.close()  # Anything more would follow a hole
            raise

    def close(self) -> None:
        if not self._file.closed:
            with self._file:
                self._put(self._compressor.flush())


def _complex_type(datatype: str) -> str:
    part = DATATYPES[datatype][0]
    return f"{part.str[0]}c{2 * part.itemsize}"


class NpyWriter(Writer):
    """Of shape (n,), or (n, antennas). NumPy pads the header to 128 bytes whatever n is."""

    def _header(self) -> bytes:
        n_channels, header = self._recording.n_channels, io.BytesIO()
        np.lib.format.write_array_header_1_0(header, {
            "descr": _complex_type(self._recording.datatype), "fortran_order": False,
            "shape": (self._n_samples, n_channels) if n_channels > 1 else (self._n_samples,)})
        return header.getvalue()


def _chunk(name: bytes, body: bytes) -> bytes:
    return name + struct.pack("<I", len(body)) + body


class WavWriter(Writer):
    """It becomes RF64 at 4 GiB, for which a JUNK chunk keeps the room (EBU Tech 3306)."""

    def _header(self) -> bytes:
        recording = self._recording
        rate, frame_bytes = round(recording.sample_rate or 0), recording.sample_bytes
        is_float = recording.datatype.startswith("cf")
        chunks = _chunk(b"fmt ", struct.pack(
            "<HHIIHH", FLOAT if is_float else PCM, 2 * recording.n_channels, rate,
            min(rate * frame_bytes, UNKNOWN_SIZE), frame_bytes, 8 * part_bytes(recording.datatype)))
        if 0 < (hertz := round(recording.frequency_hz or 0)) <= UNKNOWN_SIZE:
            chunks += _chunk(b"auxi", struct.pack(f"<{AUXI_FREQUENCY_AT}xII28x", hertz, rate))
        ds64 = struct.Struct("<QQQI")
        size = len(b"WAVE") + 8 + ds64.size + len(chunks) + 8 + self._n_bytes
        if size < UNKNOWN_SIZE:
            return (struct.pack("<4sI4s", b"RIFF", size, b"WAVE")
                    + _chunk(b"JUNK", bytes(ds64.size)) + chunks
                    + struct.pack("<4sI", b"data", self._n_bytes))
        return (struct.pack("<4sI4s", b"RF64", UNKNOWN_SIZE, b"WAVE")
                + _chunk(b"ds64", ds64.pack(size, self._n_bytes, self._n_samples, 0)) + chunks
                + struct.pack("<4sI", b"data", UNKNOWN_SIZE))


class MatWriter(Writer):
    """The variables iq, fs and fc. All of I comes before all of Q, so samples wait for close()."""

    _MAX_BYTES = (1 << 31) - 1024  # Of a variable, before version 7.3

    def __init__(self, recording: Recording) -> None:
        try:
            import scipy.io
        except ImportError:
            raise ValueError(f"{recording.path}: a MAT-file needs SciPy: install python3-scipy") \
                from None
        super().__init__(recording)
        self._save, self._target = scipy.io.savemat, self._file
        self._file = tempfile.TemporaryFile(buffering=0, dir=os.path.dirname(recording.path) or ".")

    def write(self, data: bytes) -> None:
        if self._n_bytes + len(data) > self._MAX_BYTES:
            raise OSError(errno.EFBIG, "a MAT-file holds at most 2 GiB, and ends there")
        super().write(data)

    def close(self) -> None:
        """If the disk cannot hold the samples a second time, no file is left."""
        recording = self._recording
        dtype, shape = _complex_type(recording.datatype), (self._n_samples, recording.n_channels)
        try:
            with self._file, io.BufferedWriter(self._target) as target:
                samples = (np.memmap(self._file, dtype, "r", shape=shape) if self._n_bytes
                           else np.empty(shape, dtype))
                tuning = {"fc": float(recording.frequency_hz)} if recording.frequency_hz else {}
                self._save(target, {"iq": samples, "fs": float(recording.sample_rate or 0),
                                    **tuning})
        except OSError:
            os.remove(recording.path)
            raise
