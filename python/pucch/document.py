# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads YAML as people save it, into text, lists and mappings that know their line.

No value is interpreted here. YAML's own rules would read 010 as eight and 1e6 as text, so each
value stays text until the key that it belongs to says what it is.
"""

from __future__ import annotations

import codecs
import json
import re
from typing import Any, Iterator

import yaml

MAX_BYTES = 4 << 20
MAX_DEPTH = 12
MAX_VALUES = 500_000  # With aliases written out

_SURROGATES = re.compile(r"(?<!\\)\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2}", re.IGNORECASE)
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"),
]


class Text(str):
    line = 0
    quoted = False


class Mapping(dict[str, Any]):
    """Its keys are Text, in lower case."""

    line = 0


class DocumentError(ValueError):
    """A mistake whose message already says where it is."""


def fail(line: int, cause: str) -> DocumentError:
    return DocumentError(f"line {line}: {cause}" if line else cause)


def decode(data: bytes) -> str:
    """Bytes that are not UTF-8 become U+FFFD, which is harmless in a comment."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace")
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    return data.decode("utf-8-sig", "replace")


class _Builder:
    def __init__(self, events: Iterator[Any]) -> None:
        self._events = events
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._count = 0

    def value(self, event: Any, depth: int) -> Any:
        line = event.start_mark.line + 1
        if depth > MAX_DEPTH:
            raise fail(line, f"nested deeper than the limit of {MAX_DEPTH}")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise fail(line, f"the alias *{event.anchor} has no anchor before it")
            value, size = self._anchors[event.anchor]
            self._add(size, line)
            return value
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise fail(line, f"the YAML tag {event.tag} is not allowed")
        before = self._count
        self._add(1, line)
        if isinstance(event, yaml.ScalarEvent):
            value = self._scalar(event, line)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self.value(item, depth + 1) for item in self._until(yaml.SequenceEndEvent)]
        else:
            value = self._mapping(line, depth)
        if event.anchor:
            self._anchors[event.anchor] = (value, self._count - before)
        return value

    def _add(self, count: int, line: int) -> None:
        self._count += count
        if self._count > MAX_VALUES:
            raise fail(line, f"more than the limit of {MAX_VALUES} values, aliases included")

    def _until(self, end: type) -> Iterator[Any]:
        while not isinstance(event := next(self._events), end):
            yield event

    @staticmethod
    def _scalar(event: Any, line: int) -> Text | None:
        if not event.style and event.value.lower() in ("", "~", "null"):
            return None
        if "\ufffd" in event.value:
            raise fail(line, "text in an unknown encoding: save the file as UTF-8")
        text = Text(event.value)
        text.line, text.quoted = line, bool(event.style)
        return text

    def _mapping(self, line: int, depth: int) -> Mapping:
        own, merged = Mapping(), Mapping()
        own.line = line
        for event in self._until(yaml.MappingEndEvent):
            written = self.value(event, depth + 1)
            value = self.value(next(self._events), depth + 1)
            if not isinstance(written, Text):
                raise fail(event.start_mark.line + 1, "a key must be a word")
            key = Text(written.strip().lower())
            key.line = written.line
            if key.isdigit() and value is None:
                raise fail(key.line, f"a stray ',{key}': write decimals with a point")
            if ":" in key and value is None:
                raise fail(key.line, f"'{written}' needs a space after its colon")
            if key in own:
                raise fail(key.line, f"the key '{key}' is given twice")
            if key != "<<":
                own[key] = value
                continue
            for base in value if isinstance(value, list) else [value]:
                if not isinstance(base, Mapping):
                    raise fail(key.line, "'<<' merges mappings only")
                merged = Mapping({**base, **merged})
        own.update({name: value for name, value in merged.items() if name not in own})
        return own


def _syntax_error(text: str, error: yaml.YAMLError) -> DocumentError:
    mark = getattr(error, "problem_mark", None)
    if mark is None:
        return fail(0, f"not a text file ({getattr(error, 'reason', error)})")
    rows = text.split("\n") + [""]
    row = rows[mark.line]
    if "\t" in row[:len(row) - len(row.lstrip())]:
        return fail(mark.line + 1, "a tab as indentation: YAML needs spaces")
    # Text pasted from a web page. The parser may notice only on the next line.
    for line in (mark.line, max(mark.line - 1, 0)):
        if "\u00a0" in rows[line].partition("#")[0]:
            return fail(line + 1, "a no-break space: YAML needs plain spaces")
    return fail(mark.line + 1, f"not valid YAML: {getattr(error, 'problem', error)}")


def parse(data: bytes) -> Any:
    """The one document in `data`, or None if there is none. Raises DocumentError."""
    if len(data) > MAX_BYTES:
        raise fail(0, f"larger than the limit of {MAX_BYTES >> 20} MiB")
    text = decode(data).replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if text.lstrip().startswith("{"):  # JSON escapes an emoji as two halves, which YAML refuses
        text = _SURROGATES.sub(lambda pair: json.loads(f'"{pair[0]}"'), text)
    # libyaml is quicker, and it takes tabs between the tokens of JSON.
    events = iter(yaml.parse(text, Loader=getattr(yaml, "CBaseLoader", yaml.BaseLoader)))
    documents = []
    try:
        for event in events:
            if isinstance(event, yaml.DocumentStartEvent):
                documents.append(_Builder(events).value(next(events), 0))
                if sum(document is not None for document in documents) > 1:
                    raise fail(event.start_mark.line + 1, "a second document: expected one")
    except yaml.YAMLError as error:
        raise _syntax_error(text, error) from None
    return next((document for document in documents if document is not None), None)
