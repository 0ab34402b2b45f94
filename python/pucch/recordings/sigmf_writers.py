# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes SigMF metadata, beside the samples or with them in an archive."""

from __future__ import annotations

import contextlib
import json
import math
import os
import tarfile
import tempfile
import time
from typing import Any, Iterator

from .datatypes import sigmf_name
from .format import Recording
from .names import split_name
from .sigmf import FIRST_SLOT_KEY, RECORDER, SCENARIO_KEY, SYNC_KEY
from .writers import Writer

_FORMAT_VERSION = "1.1.0"


class MetadataWriter:
    """Gathers captures and annotations. The annotations wait in a temporary file."""

    def __init__(self, recording: Recording) -> None:
        self._global = {
            "core:version": "1.0.0", "core:datatype": sigmf_name(recording.datatype),
            "core:sample_rate": recording.sample_rate, "core:num_channels": recording.n_channels,
            "core:recorder": RECORDER,
            "core:extensions": [{"name": "pucch", "version": _FORMAT_VERSION, "optional": True}],
            SCENARIO_KEY: recording.scenario,
            **({SYNC_KEY: recording.sync, FIRST_SLOT_KEY: recording.first_slot}
               if recording.sync else {})}
        self._tuning: dict[str, Any] = ({} if recording.frequency_hz is None
                                        else {"core:frequency": recording.frequency_hz})
        self._annotations = tempfile.TemporaryFile()
        #: For each run's first sample, its index in time.
        self.runs: dict[int, int] = {}

    def annotate(self, entry: dict[str, Any]) -> None:
        self._annotations.write((b",\n" if self._annotations.tell() else b"\n")
                                + json.dumps(entry).encode())

    def pieces(self) -> Iterator[bytes]:
        """The metadata as it stands."""
        captures = [{"core:sample_start": start, "core:global_index": index, **self._tuning}
                    for start, index in sorted(self.runs.items())]
        if 0 not in self.runs:
            captures.insert(0, {"core:sample_start": 0, **self._tuning})
        head = json.dumps({"global": self._global, "captures": captures}, indent=2)
        yield head.removesuffix("\n}").encode() + b',\n  "annotations": ['
        self._annotations.seek(0)
        yield from iter(lambda: self._annotations.read(1 << 20), b"")
        yield b"\n  ]\n}\n"

    def save(self, path: str) -> None:
        """Through a second file, so that a full disk leaves the earlier metadata."""
        partial = f"{path}.{os.getpid()}.part"
        try:
            with open(partial, "xb") as file:
                file.writelines(self.pieces())
            os.replace(partial, path)
        finally:
            with contextlib.suppress(FileNotFoundError):
                os.remove(partial)

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._annotations.close()


def _padding(n_bytes: int) -> bytes:
    return bytes(-n_bytes % tarfile.BLOCKSIZE)


class ArchiveWriter(Writer):
    """A first form of the metadata goes ahead of the samples, so that a cut leaves a recording.

    close() appends the final form, and only then turns the first into a comment of the same size.
    """

    def __init__(self, recording: Recording, metadata: MetadataWriter) -> None:
        self._name = os.path.basename(split_name(recording.path)[0])
        self._metadata, self._time = metadata, int(time.time())
        first = b"".join(metadata.pieces())
        self._first_member = self._entry("meta", len(first)) + first + _padding(len(first))
        super().__init__(recording)

    def _entry(self, kind: str, size: int, form: int = tarfile.PAX_FORMAT,
               comment: str = "") -> bytes:
        entry = tarfile.TarInfo(f"{self._name}/{self._name}.sigmf-{kind}")
        entry.size, entry.mtime = size, self._time
        entry.pax_headers = {"comment": comment} if comment else {}
        return entry.tobuf(form)

    def _header(self) -> bytes:
        # GNU's form keeps its length when the size passes 8 GiB.
        return self._first_member + self._entry("data", self._n_bytes, tarfile.GNU_FORMAT)

    def _final_header(self) -> bytes:
        lengths = range(self._header_bytes, 0, -tarfile.BLOCKSIZE // 2)
        headers = (self._entry("data", self._n_bytes, comment=" " * length) for length in lengths)
        return next(header for header in headers if len(header) == self._header_bytes)

    def close(self) -> None:
        with self._file:
            try:
                size = sum(map(len, self._metadata.pieces()))
                self._file.seek(self._header_bytes + self._n_bytes)
                self._put(_padding(self._n_bytes) + self._entry("meta", size))
                for piece in self._metadata.pieces():
                    self._put(piece)
                self._put(_padding(size) + bytes(2 * tarfile.BLOCKSIZE))
            except OSError:  # End on a whole sample that needs no padding
                self._n_bytes -= self._n_bytes % math.lcm(tarfile.BLOCKSIZE,
                                                          self._recording.sample_bytes)
                self._file.truncate(self._header_bytes + self._n_bytes)
                os.pwrite(self._file.fileno(), self._header(), 0)
                raise
            os.pwrite(self._file.fileno(), self._final_header(), 0)
