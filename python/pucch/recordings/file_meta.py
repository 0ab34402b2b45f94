# SPDX-License-Identifier: GPL-3.0-or-later
"""What GNU Radio's File Meta Sink writes: a header for each segment, inline or in NAME.hdr."""

from __future__ import annotations

import contextlib
import functools
import math
from fractions import Fraction
from typing import Iterator, NamedTuple

from .datatypes import part_bytes
from .format import Chunk, Recording, Stated, is_retuned
from .pmt_bytes import read_dictionary
from .segments import Segment, read_segments
from .signatures import container_of
from .streams import ByteStream, Origin, naming

_FIXED_BYTES = 149
_MAX_HEADER_BYTES = 1 << 20
#: By gr_file_types.
_DATATYPES = {0: "ci8", 1: "ci16", 2: "ci32", 5: "cf32", 6: "cf64"}


class _Header(NamedTuple):
    header_bytes: int
    n_bytes: int
    item_bytes: int
    datatype: str
    rate: float
    time_s: Fraction
    frequency_hz: float | None


def _starts_with_header(stream: ByteStream) -> bool:
    return container_of(stream.peek(_FIXED_BYTES)) == "file_meta"


def is_header(path: str) -> bool:
    with naming(path), Origin(path).inspect() as stream:
        return _starts_with_header(stream)


def _peek_header(stream: ByteStream) -> _Header | None:
    """None if the stream ends within it."""
    if len(stream.peek(_FIXED_BYTES)) < _FIXED_BYTES:
        return None
    fields = read_dictionary(stream.peek(_FIXED_BYTES))
    try:
        size, n_bytes, item_bytes, kind = (int(fields[key])
                                           for key in ("strt", "bytes", "size", "type"))
        seconds, fraction = fields["rx_time"]
        time_s, rate = int(seconds) + Fraction(fraction), float(fields["rx_rate"])
        is_complex = fields["cplx"]
        if not (_FIXED_BYTES <= size <= _MAX_HEADER_BYTES and n_bytes >= 0 and item_bytes > 0
                and n_bytes % item_bytes == 0 and 0 <= rate < 1e12 and 0 <= time_s < 1 << 64):
            raise ValueError
    except (KeyError, TypeError, ValueError, OverflowError):
        raise ValueError(f"its File Meta header at byte {stream.tell()} is corrupt") from None
    if kind not in _DATATYPES:
        raise ValueError(f"its File Meta type {kind} is not supported: record complex samples")
    pair_bytes = 2 * part_bytes(_DATATYPES[kind])
    if item_bytes % pair_bytes or not (is_complex or item_bytes == pair_bytes):
        raise ValueError("its File Meta header states real samples: record complex ones")
    if len(data := stream.peek(size)) < size:
        return None
    hertz = read_dictionary(data[_FIXED_BYTES:]).get("rx_freq") if size > _FIXED_BYTES else None
    is_known = isinstance(hertz, (int, float)) and 0 < hertz < math.inf
    return _Header(size, n_bytes, item_bytes, _DATATYPES[kind], rate, time_s,
                   float(hertz or 0) if is_known else None)


def _describe(origin: Origin, headers: ByteStream, header_path: str | None,
              stated: Stated) -> Recording:
    first = _peek_header(headers)
    if first is None:
        raise ValueError("its File Meta header is cut short")
    length = first.item_bytes // (2 * part_bytes(first.datatype))
    n_channels = length if stated.n_channels == length else 1
    notes = [] if n_channels == length else [
        f"Each item is a vector of {length} samples, which are taken to follow each other. If "
        f"they are antennas, give --antennas {length}."]
    # The block's default rate is 1. A rate of vectors is no rate of samples either.
    rate = first.rate if first.rate > 1 and n_channels == length else None
    index = round(first.time_s * Fraction(rate or stated.sample_rate or 0))
    return Recording(origin.path, first.datatype, n_channels, rate, runs=((0, index),),
                     frequency_hz=first.frequency_hz, notes=tuple(notes),
                     decoder=functools.partial(_decode, header_path))


def describe(origin: Origin, stream: ByteStream, stated: Stated) -> Recording:
    return _describe(origin, stream, None, stated)


def describe_detached(origin: Origin, header_path: str, stated: Stated) -> Recording:
    with naming(header_path), Origin(header_path).inspect() as headers:
        return _describe(origin, headers, header_path, stated)


def _headers(headers: ByteStream, samples: ByteStream) -> Iterator[tuple[_Header, int | None]]:
    """Each with its bytes of samples, or None for all that are left. The streams may be one."""
    header = following = None
    while headers.peek(1):
        if (following := _peek_header(headers)) is None:
            samples.warn("the recording is cut short within a File Meta header")
            break
        header = following
        headers.seek(headers.tell() + header.header_bytes)
        if header.n_bytes:
            yield header, header.n_bytes
        elif not _starts_with_header(headers):  # The length is filled in when a segment ends
            break
    if header and samples.peek(1) and not (headers is samples and following is None):
        samples.warn("the File Meta Sink was not closed, so its last samples are read without "
                     "a stated length")
        yield header, None


def _has_new_time(last: _Header, header: _Header) -> bool:
    """Without an rx_time tag, the block repeats the last time, or adds the last segment to it.

    It repeats the time at every other tag, and all times that it works out later lag by that.
    """
    items = (header.time_s - last.time_s) * Fraction(last.rate or 1)
    return items != 0 and abs(items - last.n_bytes // last.item_bytes) > 1e-2


def _segments(recording: Recording, headers: ByteStream, samples: ByteStream,
              sample_rate: float) -> Iterator[Segment]:
    first = last = None
    now, expected = 0, None  # Indices in time: of the next sample, and of the next if none is lost
    tuning_hz = recording.frequency_hz
    for header, n_bytes in _headers(headers, samples):
        first, tuning_hz = first or header, tuning_hz or header.frequency_hz
        if last is None or _has_new_time(last, header):
            now = round(header.time_s * Fraction(sample_rate))
        last, count = header, (n_bytes or 0) // recording.sample_bytes
        if (header.datatype, header.item_bytes) != (first.datatype, first.item_bytes):
            raise ValueError("its File Meta headers state different types of sample")
        is_resampled = first.rate > 1 and not math.isclose(header.rate, first.rate, rel_tol=1e-9)
        if is_resampled or is_retuned(tuning_hz, header.frequency_hz):
            samples.warn(f"samples at another {'rx_rate' if is_resampled else 'rx_freq'} than the "
                         "first are skipped")
            samples.seek(samples.tell() + (n_bytes or 1 << 62))
        else:
            yield Segment(samples.tell(), n_bytes, None if now == expected else now)
            expected = now + count
        now += count


def _decode(header_path: str | None, recording: Recording, stream: ByteStream,
            sample_rate: float) -> Iterator[Chunk]:
    with contextlib.closing(Origin(header_path).open()) if header_path else \
            contextlib.nullcontext(stream) as headers:
        yield from read_segments(recording, stream,
                                 _segments(recording, headers, stream, sample_rate))
