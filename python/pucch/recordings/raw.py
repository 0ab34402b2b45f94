# SPDX-License-Identifier: GPL-3.0-or-later
"""Files without a header, whose type of sample is stated or follows from their name.

Release 1.0 wrote cf32 under every name but those of ci16, so such content outranks the name.
"""

from __future__ import annotations

import os

from .datatypes import datatype_by_ending
from .format import Recording, Stated
from .names import CONTAINER_ENDINGS, FOREIGN_ENDINGS, split_name
from .signatures import HEAD_BYTES, looks_like_cf32
from .streams import ByteStream, Origin

_CI16_SINCE_1_0 = (".ci16", ".cs16", ".sc16")
_LONGEST_SILENCE_BYTES = 256 << 20


def _first_sound(origin: Origin, stream: ByteStream) -> bytes:
    """Some bytes from where the zeros end, if the stream can be read again."""
    if origin.is_pipe:
        return stream.peek(HEAD_BYTES)
    while stream.tell() < _LONGEST_SILENCE_BYTES and (data := stream.read(16 * HEAD_BYTES)):
        if data != bytes(len(data)):
            return data + stream.peek(HEAD_BYTES)
    return b""


def _guess(origin: Origin, stream: ByteStream) -> tuple[str, bool | None]:
    """The datatype, and whether the content is like cf32."""
    named = datatype_by_ending(split_name(origin.path)[1])
    if named and (origin.path.lower().endswith(_CI16_SINCE_1_0)
                  or (stream.is_compressed and named != "cf32")):
        return named, None
    is_cf32 = looks_like_cf32(_first_sound(origin, stream))
    return named if named and not is_cf32 else "cf32", is_cf32


def describe(origin: Origin, stream: ByteStream, stated: Stated) -> Recording:
    _, ending, compression = split_name(origin.path)
    named = datatype_by_ending(ending)
    promised = ending if ending in CONTAINER_ENDINGS + FOREIGN_ENDINGS else ""
    if compression and not stream.is_compressed:
        promised = compression
    datatype, is_cf32 = (stated.datatype, None) if stated.datatype else _guess(origin, stream)
    is_doubtful = datatype == "cf32" and is_cf32 is False

    name, notes = os.path.basename(origin.name), []
    if promised and is_doubtful:
        raise ValueError(f"it has no {promised} header that can be read, and does not hold raw "
                         "cf32 either: if it holds other raw samples, give --datatype")
    if promised:
        notes.append(f"{name} has no {promised} header, so it is read as raw {datatype}.")
    elif named and named != datatype and not stated.datatype:
        notes.append(f"{name} holds cf32, which release 1.0 wrote under such names, and is read "
                     f"as that. Give --datatype {named} to go by its name.")
    elif is_doubtful:
        notes.append(f"The samples of {name} are read as cf32, but do not look like it. If they "
                     "are integers or doubles, give --datatype.")
    return Recording(origin.path, datatype, stated.n_channels or 1, notes=tuple(notes))
