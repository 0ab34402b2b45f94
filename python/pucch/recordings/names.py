# SPDX-License-Identifier: GPL-3.0-or-later
"""What a file's name says about its format, and which files belong together."""

from __future__ import annotations

import os

STANDARD_INPUT = "-"
COMPRESSED_ENDINGS = (".gz", ".xz", ".bz2")
#: Formats that have a header, and that are read and written.
CONTAINER_ENDINGS = (".npy", ".mat", ".wav", ".sigmf")
#: Formats that are not written, so no raw samples go under their names.
FOREIGN_ENDINGS = (
    ".npz", ".zip", ".7z", ".rar", ".zst", ".lz4", ".lzma", ".tar", ".tgz", ".csv", ".tsv", ".txt",
    ".json", ".h5", ".hdf5", ".pcap", ".pcapng", ".blue", ".tdms", ".flac", ".w64", ".rf64", ".pkl",
    ".pickle", ".hdr", ".sigmf-collection")


def split_name(path: str) -> tuple[str, str, str]:
    """x.npy.gz gives ("x", ".npy", ".gz"). The endings are in lower case, or empty."""
    base, ending = os.path.splitext(path)
    if ending.lower() not in COMPRESSED_ENDINGS:
        return base, ending.lower(), ""
    base, inner = os.path.splitext(base)
    return base, inner.lower(), ending.lower()


def paths_of(path: str) -> tuple[str, str | None]:
    """The data file, and the metadata file if the name is that of a SigMF pair."""
    base, ending, _ = split_name(path)
    if ending not in (".sigmf-data", ".sigmf-meta"):
        return path, None
    case = str.upper if path[len(base):][:len(ending)].isupper() else str.lower
    if ending == ".sigmf-data":
        return path, base + case(".sigmf-meta")
    return base + case(".sigmf-data"), path


def forms_of(path: str) -> list[str]:
    """Those that exist of the file and its compressed forms, the file as named first."""
    plain = path[:len(path) - len(split_name(path)[2])]
    names = dict.fromkeys([path, plain, *(plain + ending for ending in COMPRESSED_ENDINGS)])
    return [name for name in names if os.path.exists(name)]


def detached_header_of(path: str) -> str | None:
    """Where a File Meta Sink would have put it, if such a file exists."""
    plain = path[:len(path) - len(split_name(path)[2])]
    return next(iter(forms_of(path + ".hdr") + forms_of(plain + ".hdr")), None)
