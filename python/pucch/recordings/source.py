# SPDX-License-Identifier: GPL-3.0-or-later
"""Plays a recording into a flowgraph."""

from __future__ import annotations

from fractions import Fraction
from typing import Any, Iterator

import numpy as np
import pmt
from gnuradio import gr

from .format import MAX_CHANNELS, Chunk, Recording
from .opening import describe
from .reader import ChunkCutter, SampleReader

_BUFFER_ITEMS = 1 << 17  # Few, large calls into Python
_END_OF_STREAM = -1


class RecordingSource(gr.sync_block):  # type: ignore[misc]
    """An output for each channel. Runs get `rx_time` tags, as if from a radio.

    Given `chunks`, it plays those and does not open the file. A failure to read ends the block,
    and is kept in `error`.
    """

    def __init__(self, recording: Recording, sample_rate: float,
                 chunks: Iterator[Chunk] | None = None) -> None:
        super().__init__("recording_source", None, [np.complex64] * recording.n_channels)
        for port in range(recording.n_channels):
            self.set_min_output_buffer(port, _BUFFER_ITEMS)
        self.recording, self._rate = recording, Fraction(sample_rate)
        self._input = (SampleReader(recording, sample_rate) if chunks is None
                       else ChunkCutter(iter(chunks)))
        self.n_samples = 0
        self.error: OSError | ValueError | None = None

    @property
    def stray_bytes(self) -> int:
        """Of a last sample that is cut short, if the block opened the file itself."""
        return self._input.stray_bytes if isinstance(self._input, SampleReader) else 0

    @property
    def warnings(self) -> list[str]:
        """The reader's, if the block opened the file itself."""
        return self._input.warnings if isinstance(self._input, SampleReader) else []

    def work(self, input_items: Any, output_items: Any) -> int:
        room, filled = len(output_items[0]), 0
        while filled < room and (chunk := self._read(room - filled)) is not None:
            count = chunk.samples.shape[1]
            for output, channel in zip(output_items, chunk.samples):
                output[filled:filled + count] = channel
            if chunk.index is not None:
                seconds, fraction = divmod(max(int(chunk.index), 0) / self._rate, 1)
                self.add_item_tag(0, self.n_samples, pmt.intern("rx_time"), pmt.make_tuple(
                    pmt.from_uint64(seconds % (1 << 64)), pmt.from_double(float(fraction))))
            self.n_samples += count
            filled += count
        return filled or _END_OF_STREAM

    def _read(self, count: int) -> Chunk | None:
        try:
            return None if self.error else self._input.read(count)
        except (OSError, ValueError) as error:
            self.error = error
            return None


class recording_source(RecordingSource):
    """A block that plays any file that `pucch rx --input` opens.

    It has a complex output for each antenna, with `rx_time` tags at the recording's gaps. Notes
    and warnings about the file are logged.

    Args:
        path: The recording: SigMF, NumPy, MATLAB, WAV, File Meta or raw samples.
        datatype: The type of a raw file's samples, such as "cf32" or "ci16". None and "" leave
            it to the file.
        antennas: The number of antennas, and so of outputs.
        sample_rate: In samples a second, for a file that does not say. None and 0 leave it to
            the file.
        repeat: If true, the file is played again and again, and time runs on from each pass
            into the next.

    Example:
        >>> np.ones(1000, np.complex64).tofile("ones.cf32")
        >>> graph, sink = gr.top_block(), blocks.vector_sink_c()
        >>> source = pucch.recording_source("ones.cf32", sample_rate=1.92e6)
        >>> graph.connect(source, sink)
        >>> graph.run()
        >>> len(sink.data())
        1000
    """

    def __init__(self, path: str, datatype: str | None = None, antennas: int = 1,
                 sample_rate: float | None = None, repeat: bool = False) -> None:
        if not 1 <= antennas <= MAX_CHANNELS:
            raise ValueError(f"antennas = {antennas} is not allowed: expected 1 to {MAX_CHANNELS}")
        log = gr.logger("recording_source")
        if not path:  # As Companion drops the block
            log.warn("no file is named, so there is nothing to play")
            super().__init__(Recording("", "cf32", antennas), 1, iter(()))
            return
        recording = describe(path, datatype or None, antennas, sample_rate or None)
        if not recording.sample_rate and (recording.runs or recording.times_are_rough):
            raise ValueError(f"{path} states times but no sample rate: give sample_rate")
        rate = recording.sample_rate or 1
        reader = SampleReader(recording, rate)
        if repeat and not reader.can_reopen:
            reader.close()
            raise ValueError(f"{path} is a pipe, which cannot be repeated")
        for note in recording.notes:
            log.info(note)
        super().__init__(recording, rate, _passes(recording, rate, reader, repeat, log))


def _passes(recording: Recording, rate: float, reader: SampleReader, repeat: bool,
            log: Any) -> Iterator[Chunk]:
    now, is_first_pass = 0, True  # The next sample's index in time
    try:
        while True:
            shift = 0 if is_first_pass else None
            while (chunk := reader.read(_BUFFER_ITEMS)) is not None:
                samples, index = chunk
                if shift is None:
                    shift, index = now - (index or 0), None
                elif index is not None:
                    now = index = index + shift
                now += samples.shape[1]
                yield Chunk(samples, index)
            for warning in reader.warnings if is_first_pass else ():
                log.warn(f"{recording.path}: {warning}")
            if not repeat:
                return
            reader, is_first_pass = SampleReader(recording, rate), False
    except (OSError, ValueError) as error:
        log.error(str(error))
        raise
