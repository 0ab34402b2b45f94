# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a flowgraph's samples to a recording."""

from __future__ import annotations

import contextlib
from fractions import Fraction
from typing import Any, Iterator

import numpy as np
import pmt
from gnuradio import gr

from ..scenario import Scenario
from .datatypes import pack
from .format import Recording
from .names import paths_of, split_name
from .output import check_output, output_datatype
from .sigmf_writers import ArchiveWriter, MetadataWriter
from .writers import CompressedWriter, MatWriter, NpyWriter, WavWriter, Writer

_WRITERS = {".npy": NpyWriter, ".wav": WavWriter, ".mat": MatWriter}


class RecordingSink(gr.sync_block):  # type: ignore[misc]
    """An input for each channel. Call close() when the flowgraph has stopped.

    The name picks the format. Headers and metadata are written first, so a recording is valid
    wherever it is cut off. In SigMF, gaps in `rx_time` become captures. A failure to write ends
    the block, and is kept in `error`.
    """

    def __init__(self, path: str, scenario: Scenario, sample_rate: float, n_channels: int = 1,
                 datatype: str | None = None, frequency_hz: float | None = None,
                 force: bool = False, sync: str | None = None, first_slot: int = 0) -> None:
        super().__init__("recording_sink", [np.complex64] * n_channels, None)
        check_output(path, sample_rate, force)
        data_path, self._meta_path = paths_of(path)
        _, ending, compression = split_name(data_path)
        is_sigmf = ending in (".sigmf-data", ".sigmf")
        self.recording = Recording(
            data_path, output_datatype(data_path, datatype), n_channels, sample_rate,
            scenario.to_dict() if is_sigmf else None, sync=sync, first_slot=first_slot,
            frequency_hz=frequency_hz, is_ours=is_sigmf)
        #: Whether the format has a place for `frequency_hz`.
        self.keeps_frequency = is_sigmf or ending in (".wav", ".mat")
        self._rate = Fraction(sample_rate)
        self._metadata = MetadataWriter(self.recording) if is_sigmf else None
        self.n_samples = 0
        self.n_clipped = 0
        self.error: OSError | None = None
        self._is_closed = False

        self._writer: Writer
        with self._keeping_errors():
            if self._metadata and self._meta_path:
                self._metadata.save(self._meta_path)
            if self._metadata and not self._meta_path:
                self._writer = ArchiveWriter(self.recording, self._metadata)
            elif compression:
                self._writer = CompressedWriter(self.recording, compression)
            else:
                self._writer = _WRITERS.get(ending, Writer)(self.recording)
        if self.error:
            raise self.error

    def work(self, input_items: Any, output_items: Any) -> int:
        count = len(input_items[0])
        data, n_clipped = pack(input_items, self.recording.datatype)
        self.n_clipped += n_clipped
        with self._keeping_errors():
            self._writer.write(data)
            self.n_samples += count
            if self._metadata:
                for tag in self.get_tags_in_window(0, 0, count, pmt.intern("rx_time")):
                    time_s = sum(map(Fraction, pmt.to_python(tag.value)))
                    self._metadata.runs[tag.offset] = max(round(time_s * self._rate), 0)
            return count
        return -1

    def annotate(self, start: int, count: int, label: str, fields: dict[str, Any]) -> None:
        """In the order of `start`. The fields get this project's SigMF prefix."""
        if self._metadata and not self.error:
            with self._keeping_errors(self._meta_path):
                self._metadata.annotate({
                    "core:sample_start": max(start, 0), "core:sample_count": count,
                    "core:label": label, **{f"pucch:{k}": v for k, v in fields.items()}})

    def close(self) -> None:
        """Raises the first OSError, once all that could be saved has been."""
        if not self._is_closed:
            self._is_closed = True
            with self._keeping_errors():
                self._writer.close()
            if self._metadata:
                with self._keeping_errors(self._meta_path), contextlib.closing(self._metadata):
                    if self._meta_path:
                        self._metadata.save(self._meta_path)
        if self.error:
            raise self.error

    @contextlib.contextmanager
    def _keeping_errors(self, path: str | None = None) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            self.error = self.error or OSError(error.errno, error.strerror or str(error),
                                               path or self.recording.path)
