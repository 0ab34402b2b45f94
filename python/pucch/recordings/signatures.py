# SPDX-License-Identifier: GPL-3.0-or-later
"""Tells formats apart by their first bytes.

Raw samples can start with any bytes, so a signature takes in the fields after a short magic number.
"""

from __future__ import annotations

import re
import zlib

import numpy as np

from ..document import decode

HEAD_BYTES = 4096

_CONTAINERS = {
    "npy": rb"\x93NUMPY[\x01-\x09]\x00",
    "wav": rb"(RIFF|RF64|BW64)....WAVE",
    "mat73": rb"MATLAB 7\.3 MAT-file",
    # Version 4 has no magic number, but a type, two sizes, a flag and a name.
    "mat": rb"MATLAB 5\.0 MAT-file|[ -~]{16}.{108}(\x00\x01IM|\x01\x00MI)"
           rb"|[\x00-\x33]\0\0\0.{8}[\0\x01]\0\0\0[\x02-\x40]\0\0\0[A-Za-z]\w*\0",
    "tar": rb".{257}ustar(\x0000|  \0)",
    "file_meta": rb"[\x07\x09]\x07\x02\0.{0,140}(rx_rate\x04|rx_time\x0c|strt\x0b)",
}

_UNPACK = "unpack it first"
_CONVERT = "save its samples as .npy, SigMF or raw cf32"
_REFUSED = [
    (rb"PK\x03\x04.[\0-\x13]..[\0-\x63]\0.{20}[^\0]{0,200}\.npy", "a NumPy .npz archive",
     "save the one array with numpy.save, or unzip it"),
    (rb"PK\x03\x04.[\0-\x13]..[\0-\x63]\0", "a zip archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "compressed with zstd", "pipe it through zstd -dc into --input -"),
    (rb"\x04\x22\x4d\x18[\x40-\x7f]", "compressed with LZ4",
     "pipe it through lz4 -dc into --input -"),
    (rb"7z\xbc\xaf\x27\x1c", "a 7z archive", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb"(\xd4\xc3|\x4d\x3c)\xb2\xa1\x02\0|\xa1\xb2(\xc3\xd4|\x3c\x4d)\0\x02"
     rb"|\n\r\r\n....(\x4d\x3c\x2b\x1a|\x1a\x2b\x3c\x4d)", "a pcap capture of packets",
     "give a recording of I/Q samples"),
    (rb"\x89HDF\r\n\x1a\n", "an HDF5 file other than a MAT-file", _CONVERT),
    (rb"BLUE(EEEI|IEEE)", "a Midas Blue file", _CONVERT),
    (rb"TDSm....[\x68\x69]\x12\0\0", "a TDMS file", _CONVERT),
    (rb"Octave-1-[LB]", "in Octave's own binary format", "save it with save -v7"),
    (rb"# Created by Octave", "in Octave's text format", "save it with save -v7"),
    (rb"\x80[\x02-\x05].{0,20}numpy", "a Python pickle", "save the array with numpy.save"),
    (rb"fLaC[\0\x80]\0\0\x22", "a FLAC file", "convert it to WAV"),
    (rb"RIFX....WAVE", "a big-endian WAV file", "convert it to an ordinary one"),
    (rb"riff\x2e\x91\xcf\x11", "a Wave64 file", "convert it to WAV or RF64"),
    (rb"\{TYPE: ?SMU-WV", "a Rohde & Schwarz waveform", _CONVERT),
]


def compression_of(head: bytes, path: str) -> str | None:
    """As the usual ending."""
    if head.startswith(b"\xfd7zXZ\0"):
        return ".xz"
    if re.match(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", head):
        return ".bz2"
    if not re.match(rb"\x1f\x8b\x08[\0-\x1f]", head):
        return None
    inflater = zlib.decompressobj(31)
    try:
        inflates = bool(inflater.decompress(head)) or inflater.eof
    except zlib.error:
        inflates = False
    # A corrupt file still has its name, or the usual codes for its level and its system.
    is_marked = path.lower().endswith("gz") or re.match(rb"[\0\2\4][\0\3\x0b\xff]", head[8:10])
    return ".gz" if inflates or (is_marked and not looks_like_cf32(head)) else None


def container_of(head: bytes) -> str | None:
    return next((name for name, signature in _CONTAINERS.items()
                 if re.match(signature, head, re.DOTALL)), None)


def refuse_foreign(head: bytes) -> None:
    """Raises if these bytes start a format that is known, but not read."""
    for signature, what, advice in _REFUSED:
        if re.match(signature, head, re.DOTALL) and not looks_like_cf32(head):
            raise ValueError(f"it is {what}, which is not supported: {advice}")
    if _is_text(head):
        if b'"global"' in head or b'"core:' in head:
            raise ValueError("it is SigMF metadata: name it NAME.sigmf-meta, beside its "
                             "NAME.sigmf-data")
        raise ValueError(f"it is text, such as CSV, which is not supported: {_CONVERT}")


def _is_text(head: bytes) -> bool:
    text = decode(head)
    if re.search(r"[\0-\x08\x0b\x0e-\x19\x7f]", text) or len(set(text)) < 4:
        return False
    is_ascii = len(text.encode("ascii", "ignore")) > 0.9 * len(text)
    return is_ascii and bool("\n" in text or "\r" in text
                             or re.match(r"([-+(\d.eEij)]+[,; \t]+){8}", text))


def _ordinary_share(data: bytes) -> float:
    """Of the floats other than zero, the share between 2^-51 and 2^25."""
    words = np.frombuffer(data, "<u4", len(data) // 4) & 0x7FFFFFFF
    exponents = words[words != 0] >> 23
    return float(np.mean((exponents >= 127 - 51) & (exponents < 127 + 25))) if len(exponents) else 0


def looks_like_cf32(data: bytes) -> bool | None:
    """None if there are too few values other than zero to tell.

    Samples span few of a float's exponents, while integers read as floats span all. Integers of
    constant size could pass, but they also pass two bytes further on, where floats do not.
    """
    words = np.frombuffer(data, "<u4", len(data) // 8 * 2).reshape(-1, 2)
    n_real, n_imaginary = np.count_nonzero(words, axis=0)
    if n_real + n_imaginary < 32:
        return None
    if _ordinary_share(data) < 0.9 or _ordinary_share(data[2:]) > 0.8:
        return False
    return True if min(n_real, n_imaginary) else None  # Whole numbers in cf64 look like this
