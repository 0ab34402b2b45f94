# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF archives: a tar file of one recording, which is read in place and never unpacked."""

from __future__ import annotations

import posixpath
import tarfile
from typing import IO, cast

from .format import Recording, Stated
from .sigmf import MAX_METADATA_BYTES, Metadata
from .streams import ByteStream, Origin, naming, parsing

_MAX_MEMBERS = 10_000


def _scan(stream: ByteStream) -> tuple[dict[str, tarfile.TarInfo], bytes, bool]:
    """The files by name, the last metadata among them, and whether the archive is whole."""
    members: dict[str, tarfile.TarInfo] = {}
    metadata = b""
    with parsing("the tar archive"):
        tar = tarfile.open(fileobj=cast(IO[bytes], stream), mode="r:")
        try:
            for count, member in enumerate(tar):
                if count > _MAX_MEMBERS:
                    raise ValueError(f"it has more than {_MAX_MEMBERS} members")
                # macOS adds a ._NAME for each file's attributes.
                if member.isfile() and not posixpath.basename(member.name).startswith("._"):
                    if member.name.lower().endswith(".sigmf-meta"):
                        data = stream.read(min(member.size, MAX_METADATA_BYTES + 1))
                        if len(data) < member.size <= MAX_METADATA_BYTES:
                            return members, metadata, False
                        metadata = data
                    members[posixpath.normpath(member.name)] = member
        except tarfile.ReadError:
            return members, metadata, False
    return members, metadata, True


def describe(origin: Origin, stream: ByteStream, stated: Stated) -> Recording:
    with origin.rereadable(stream) as whole:
        members, data, is_whole = _scan(whole)
    names = [name for name in members if name.lower().endswith(".sigmf-meta")]
    if len(names) > 1:
        raise ValueError(f"it holds {len(names)} recordings, such as {names[0]!a} and "
                         f"{names[1]!a}: unpack it with tar, and name one of them")
    if not names:
        if any(".complex." in name or ".polar." in name for name in members):
            raise ValueError("it is a Rohde & Schwarz .iq.tar file, which is not supported: "
                             "unpack it with tar, and give the file of samples with --datatype "
                             "and --sample-rate as its XML file states them")
        raise ValueError("it is a tar archive without a .sigmf-meta file: unpack it with tar"
                         if is_whole else "the archive is cut short before its metadata")
    with naming(ascii(names[0])[1:-1]):
        metadata = Metadata(data)
        wanted = (posixpath.join(posixpath.dirname(names[0]), metadata.dataset)
                  if metadata.dataset else names[0][:-len("meta")] + "data")
        member = next((members[name] for name in members if name.lower() == wanted.lower()), None)
        if member is None:
            raise ValueError(f"its samples, {wanted!a}, are not in the archive")
        if member.issparse():
            raise ValueError("its samples are stored as a sparse file: unpack the archive with tar")
        size = member.size
        return metadata.recording(origin.path, stated, lambda: size, (member.offset_data, size))
