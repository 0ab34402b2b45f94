# SPDX-License-Identifier: GPL-3.0-or-later
"""Plays a recording into a flowgraph."""

from __future__ import annotations

import collections
import os
import stat
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from .format import DATATYPES, Recording

_BUFFER_ITEMS = 1 << 17  # Few, large calls into Python


class RecordingSource(gr.sync_block):  # type: ignore[misc]
    """An output for each channel. Runs get `rx_time` tags, as if from a radio."""

    def __init__(self, recording: Recording, sample_rate: float) -> None:
        super().__init__("recording_source", None, [np.complex64] * recording.n_channels)
        for port in range(recording.n_channels):
            self.set_min_output_buffer(port, _BUFFER_ITEMS)
        self._recording, self._rate = recording, sample_rate
        self._runs = collections.deque(recording.runs)
        self._file = open(recording.path, "rb")
        status = os.fstat(self._file.fileno())
        self._bytes_left = 1 << 62  # A pipe
        if stat.S_ISREG(status.st_mode):
            self._bytes_left = status.st_size - recording.header_bytes - recording.trailing_bytes
            if self._bytes_left < recording.sample_bytes:
                self._file.close()
                raise ValueError(f"{recording.path} is empty: it holds no whole sample")
            self._file.seek(recording.header_bytes)
        self.n_samples = 0
        #: Of a last sample that is cut short.
        self.stray_bytes = 0
        self.error: OSError | None = None

    def work(self, input_items: Any, output_items: Any) -> int:
        size, room = self._recording.sample_bytes, len(output_items[0])
        try:
            data = self._file.read(min(room * size, self._bytes_left))
        except OSError as error:
            data, self.error = b"", OSError(error.errno, error.strerror, self._recording.path)
        self._bytes_left -= len(data)
        count, stray = divmod(len(data), size)
        self.stray_bytes += stray
        if not count:
            return -1  # The end of the stream

        dtype, full_scale = DATATYPES[self._recording.datatype]
        parts = np.frombuffer(data, dtype, count * size // dtype.itemsize)
        if full_scale != 1:
            parts = parts * np.float32(1 / full_scale)
        for output, channel in zip(output_items, parts.view(np.complex64).reshape(count, -1).T):
            output[:count] = channel
        self.n_samples += count
        while self._runs and self._runs[0][0] < self.n_samples:
            start, index = self._runs.popleft()
            seconds, rest = divmod(index, self._rate)
            self.add_item_tag(0, start, pmt.intern("rx_time"), pmt.make_tuple(
                pmt.from_uint64(int(seconds)), pmt.from_double(rest / self._rate)))
        return count
