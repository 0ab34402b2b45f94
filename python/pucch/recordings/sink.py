# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes a flowgraph's samples to a recording."""

from __future__ import annotations

import contextlib
import json
import os
import shutil
import tempfile
from typing import Any

import numpy as np
import pmt
from gnuradio import gr

from ..files import check_free
from ..scenario import Scenario
from .format import (
    DATATYPES, FIRST_SLOT_KEY, SCENARIO_KEY, SYNC_KEY, Recording, check_ending, datatype_of,
    paths_of,
)

_FORMAT_VERSION = "1.0.0"


class RecordingSink(gr.sync_block):  # type: ignore[misc]
    """An input for each channel. Call close() when the flowgraph has stopped.

    The metadata is written first, so a recording is valid wherever it is cut off. Gaps in
    `rx_time` become captures. A failure to write ends the block, and is kept in `error`.
    """

    def __init__(self, path: str, scenario: Scenario, sample_rate: float, n_channels: int = 1,
                 datatype: str | None = None, frequency_hz: float | None = None,
                 force: bool = False, sync: str | None = None, first_slot: int = 0) -> None:
        super().__init__("recording_sink", [np.complex64] * n_channels, None)
        data_path, self._meta_path = paths_of(path)
        for name in filter(None, (data_path, self._meta_path)):
            check_free(name, force)
        self.recording = Recording(data_path, datatype_of(path, datatype), n_channels, sample_rate)
        check_ending(data_path, self.recording.datatype)
        self._rate = sample_rate
        self._global = {
            "core:version": "1.0.0", "core:datatype": f"{self.recording.datatype}_le",
            "core:sample_rate": sample_rate, "core:num_channels": n_channels,
            "core:recorder": "gr-pucch",
            "core:extensions": [{"name": "pucch", "version": _FORMAT_VERSION, "optional": True}],
            SCENARIO_KEY: scenario.to_dict(),
            **({SYNC_KEY: sync, FIRST_SLOT_KEY: first_slot} if sync else {})}
        self._capture: dict[str,
                            Any] = {} if frequency_hz is None else {"core:frequency": frequency_hz}
        self._runs: dict[int, int] = {}
        self._annotations = tempfile.TemporaryFile("w+")
        self.n_samples = 0
        self.n_clipped = 0
        self.error: OSError | None = None
        self._write_metadata()
        self._file = open(data_path, "wb", buffering=0)

    def work(self, input_items: Any, output_items: Any) -> int:
        count = len(input_items[0])
        for tag in self.get_tags_in_window(0, 0, count, pmt.intern("rx_time")):
            seconds, fraction = pmt.to_python(tag.value)
            self._runs[tag.offset] = max(round((seconds + fraction) * self._rate), 0)
        dtype, full_scale = DATATYPES[self.recording.datatype]
        parts = np.stack(input_items, axis=1).view(np.float32)
        if full_scale != 1:
            self.n_clipped += int(np.count_nonzero(np.abs(parts) > 1))
            parts = np.rint(np.clip(np.nan_to_num(parts), -1, 1) * full_scale)
        data = memoryview(parts.astype(dtype, copy=False).tobytes())
        try:
            while data:
                data = data[self._file.write(data):]
        except OSError as error:
            self._fail(error, self.recording.path)
            with contextlib.suppress(OSError):  # A pipe or a device
                self._file.truncate(self.n_samples * self.recording.sample_bytes)
            return -1
        self.n_samples += count
        return count

    def annotate(self, start: int, count: int, label: str, fields: dict[str, Any]) -> None:
        """In the order of `start`. The fields get this project's SigMF prefix."""
        if self._meta_path and not self.error:
            entry = {"core:sample_start": max(start, 0), "core:sample_count": count,
                     "core:label": label, **{f"pucch:{k}": v for k, v in fields.items()}}
            try:
                self._annotations.write((",\n" if self._annotations.tell() else "\n")
                                        + json.dumps(entry))
            except OSError as error:
                self._fail(error, self._meta_path)

    def close(self) -> None:
        """Raises the first OSError, once all that could be saved has been."""
        self._file.close()
        try:
            self._write_metadata()
        except OSError as error:
            self._fail(error, self._meta_path)
        with contextlib.suppress(OSError):
            self._annotations.close()
        if self.error:
            raise self.error

    def _fail(self, error: OSError, path: str | None) -> None:
        self.error = self.error or OSError(error.errno, error.strerror, path)

    def _write_metadata(self) -> None:
        """Through a second file, so that a full disk leaves the earlier metadata."""
        if not self._meta_path:
            return
        captures = [{"core:sample_start": start, "core:global_index": index, **self._capture}
                    for start, index in sorted(self._runs.items())]
        head = json.dumps({"global": self._global,
                           "captures": captures or [{"core:sample_start": 0, **self._capture}]},
                          indent=2)
        partial = f"{self._meta_path}.{os.getpid()}.part"
        try:
            with open(partial, "x") as file:
                file.write(head.removesuffix("\n}") + ',\n  "annotations": [')
                self._annotations.seek(0)
                shutil.copyfileobj(self._annotations, file)
                file.write("\n  ]\n}\n")
            os.replace(partial, self._meta_path)
        finally:
            with contextlib.suppress(FileNotFoundError):
                os.remove(partial)
