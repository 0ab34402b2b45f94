# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads SigMF metadata, and finds the samples that belong to it."""

from __future__ import annotations

import dataclasses
import functools
import json
import os
from typing import Any, Callable, Iterator

from ..document import decode
from ..pucch_python import to_integer, to_real
from .captures import Capture, parse_timestamp, timeline, tuning_of
from .datatypes import datatype_name
from .format import MAX_CHANNELS, Chunk, Recording, Stated
from .migration import migrated
from .names import forms_of
from .segments import read_segments
from .signatures import HEAD_BYTES, container_of, refuse_foreign
from .streams import ByteStream, Origin, naming

RECORDER = "gr-pucch"
SCENARIO_KEY = "pucch:scenario"
SYNC_KEY = "pucch:sync"
FIRST_SLOT_KEY = "pucch:first_slot"
MAX_METADATA_BYTES = 256 << 20

_NOT_UTF8 = "text in an unknown encoding: save the file as UTF-8"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping: dict[str, Any] = {}
    for key, value in pairs:
        if key.lower() in mapping and "\ufffd" not in key:
            raise ValueError(f"the key '{key}' is given twice")
        mapping[key.lower()] = value
    return mapping


def _count(section: dict[str, Any], key: str, default: int, least: int = 0) -> int:
    written = default if section.get(key) is None else section[key]
    # An index that counts from 1970 has more digits than to_integer() takes.
    value: int = written if type(written) is int and written < 1 << 63 else to_integer(key, written)
    if value < least:
        raise ValueError(f"{key} = {value} is not allowed: expected at least {least}")
    return value


def _real(section: dict[str, Any], key: str) -> float | None:
    return None if section.get(key) is None else to_real(key, section[key])


class Metadata:
    """The `global` object and the captures of a metadata file."""

    def __init__(self, data: bytes) -> None:
        if len(data) > MAX_METADATA_BYTES:
            raise ValueError(f"larger than the limit of {MAX_METADATA_BYTES >> 20} MiB")
        text = decode(data)
        if not text.strip():
            raise ValueError("the file is empty")
        is_garbled = "\ufffd" in text
        try:
            top = json.loads(text, object_pairs_hook=_without_repeats)
        except (json.JSONDecodeError, RecursionError) as error:
            raise ValueError(f"not valid JSON: {error}" + f"; it has {_NOT_UTF8}" * is_garbled) \
                from None
        if not isinstance(top, dict) or not isinstance(top.get("global"), dict):
            raise ValueError("not SigMF: it has no 'global' object")
        self._info, self._captures = top["global"], top.get("captures") or [{}]
        if not isinstance(self._captures, list) or \
                not all(isinstance(capture, dict) for capture in self._captures):
            raise ValueError("'captures' has to be a list of objects")
        for key in (SCENARIO_KEY, SYNC_KEY, "core:dataset", "core:datatype") if is_garbled else ():
            if "\ufffd" in json.dumps(self._info.get(key), ensure_ascii=False):
                raise ValueError(f"{key} has {_NOT_UTF8}")
        #: The name of the file of samples, if it is not the usual one.
        self.dataset = os.path.basename(str(self._info.get("core:dataset") or ""))

    def recording(self, path: str, stated: Stated, measure: Callable[[], int],
                  member: tuple[int, int] | None = None) -> Recording:
        """`measure` gives the data's size in bytes; `member` its place and size in an archive."""
        found = self._globals(path)
        captures, notes = self._place_captures(found, measure)
        rate = found.sample_rate or stated.sample_rate
        times = timeline(captures, found.sample_bytes, rate)
        may_have_gaps = not rate and any(
            capture.timestamp and capture.global_index is None for capture in captures[1:])
        return dataclasses.replace(
            found, runs=times.runs, header_bytes=captures[0].header_bytes,
            frequency_hz=tuning_of(captures) or _real(self._info, "core:frequency") or None,
            times_are_rough=times.is_rough or may_have_gaps, notes=(*notes, *times.notes),
            decoder=functools.partial(_decode, captures, member))

    def _globals(self, path: str) -> Recording:
        info = self._info
        if info.get("core:datatype") is None:
            raise ValueError("core:datatype is missing")
        try:
            datatype = datatype_name(str(info["core:datatype"]))
        except ValueError as error:
            raise ValueError(f"core:datatype = {error}") from None
        n_channels = _count(info, "core:num_channels", 1, least=1)
        if n_channels > MAX_CHANNELS:
            raise ValueError(f"core:num_channels = {n_channels} is above the limit of "
                             f"{MAX_CHANNELS}")
        rate = _real(info, "core:sample_rate")
        if rate is not None and rate <= 0:
            raise ValueError(f"core:sample_rate = {rate:g} is not allowed: expected above 0")
        return Recording(
            path, datatype, n_channels, rate,
            migrated(info.get(SCENARIO_KEY), info.get("core:extensions")),
            trailing_bytes=_count(info, "core:trailing_bytes", 0),
            sync=None if info.get(SYNC_KEY) is None else str(info[SYNC_KEY]).strip().lower(),
            first_slot=_count(info, FIRST_SLOT_KEY, 0),
            is_ours=str(info.get("core:recorder")).strip().lower() == RECORDER)

    def _place_captures(self, found: Recording,
                        measure: Callable[[], int]) -> tuple[list[Capture], list[str]]:
        """In order, and counted from the file's first sample."""
        offset = _count(self._info, "core:offset", 0)
        captures: list[Capture] = []
        notes: list[str] = []
        for entry in self._captures:
            written = entry.get("core:datetime")
            timestamp = None if written is None else parse_timestamp(str(written))
            if written and not timestamp and len(self._captures) > 1 and not notes:
                notes.append(f"core:datetime = {ascii(written)[:60]} is not a time such as "
                             "2024-01-31T12:00:00.5Z, so it cannot show a gap.")
            has_index = entry.get("core:global_index") is not None
            captures.append(Capture(
                _count(entry, "core:sample_start", offset), _count(entry, "core:header_bytes", 0),
                _count(entry, "core:global_index", 0) if has_index else None, timestamp,
                _real(entry, "core:frequency")))
        captures.sort(key=lambda capture: capture.start)

        first = captures[0].start
        if first < offset:  # The writer counts from the start of the file
            offset = 0
        if first > offset and not found.is_ours:
            n_bytes = measure() - found.trailing_bytes - captures[0].header_bytes
            if first - offset >= n_bytes // found.sample_bytes:
                offset = first
                notes.append(f"The first capture's core:sample_start of {first} is beyond the "
                             "file's end, so it is taken as the index of the file's first sample.")
            else:
                notes.append(f"The {first - offset} samples before the first capture are skipped.")
        captures = [capture._replace(start=capture.start - offset) for capture in captures]
        if first > offset and found.is_ours:  # Release 1.0 wrote none before the first rx_time
            start, index = captures[0].start, captures[0].global_index
            captures.insert(0, Capture(0, global_index=index and max(index - start, 0)))
        return captures, notes


def _decode(captures: list[Capture], member: tuple[int, int] | None, recording: Recording,
            stream: ByteStream, sample_rate: float) -> Iterator[Chunk]:
    segments = timeline(captures, recording.sample_bytes, sample_rate).segments
    if member:
        position, size = member[0], member[1] - recording.trailing_bytes
        if any(segment.position + (segment.n_bytes or 0) > size for segment in segments):
            stream.warn("the recording is cut short: it ends before its last part")
        segments = [segment._replace(position=position + segment.position,
                                     n_bytes=min(segment.n_bytes or size, size - segment.position))
                    for segment in segments if segment.position < size]
        recording = dataclasses.replace(recording, trailing_bytes=0)
    return read_segments(recording, stream, segments)


def describe_pair(meta_path: str, data_path: str, stated: Stated) -> Recording:
    with naming(meta_path), Origin(meta_path).inspect() as stream:
        metadata = Metadata(stream.read(MAX_METADATA_BYTES + 1))
    if metadata.dataset:
        data_path = os.path.join(os.path.dirname(data_path), metadata.dataset)
    if not forms_of(data_path):
        raise ValueError(f"{data_path} is missing: it holds the samples of {meta_path}")
    origin = Origin(forms_of(data_path)[0])

    def measure() -> int:
        if origin.is_pipe:
            return 1 << 62
        with naming(origin.name), origin.inspect() as data:
            return data.skip_rest()

    with naming(meta_path):
        found = metadata.recording(origin.path, stated, measure)
    if not (found.header_bytes or found.is_ours or origin.is_pipe):
        with naming(origin.name), origin.inspect() as stream:
            refuse_foreign(stream.peek(HEAD_BYTES))
            if container_of(stream.peek(HEAD_BYTES)):
                raise ValueError(f"it has a header of its own, which {meta_path} does not allow "
                                 "for: state core:header_bytes, or open it under another name")
    return dataclasses.replace(found, origin=origin)
