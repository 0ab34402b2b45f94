# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests of containers share: samples, writers that are not the product's, and readers."""

import contextlib
import io
import json
import os
import struct
import tarfile
import threading

import numpy as np
import pmt
import scipy.io
from gnuradio import blocks, gr
from gnuradio.pucch import recordings

from helpers import noise

RATE = 1.92e6
#: Two antennas, and longer than one block of the reader.
PAIR = 0.15 * noise(np.random.default_rng(0), 2, 70_001)
X = PAIR[0]


def quantised(samples, part):
    """Interleaved I and Q."""
    parts, part = np.ascontiguousarray(samples.T).view(np.float32).astype(float), np.dtype(part)
    if part.kind == "f":
        return parts.astype(part)
    half = 2 ** (8 * part.itemsize - 1)
    return (np.rint(parts * (half - 1)) + half * (part.kind == "u")).astype(part)


def saved(save, *values, **options):
    file = io.BytesIO()
    save(file, *values, **options)
    return file.getvalue()


def mat(options=None, **variables):
    return saved(scipy.io.savemat, variables, **options or {})


def mat73(**variables):
    """As MATLAB lays it out: a text header, transposed arrays, and complex as a compound."""
    import h5py
    file = io.BytesIO()
    with h5py.File(file, "w", userblock_size=512) as top:
        for name, value in variables.items():
            array = np.ascontiguousarray(np.atleast_2d(value).T)
            if np.iscomplexobj(array):
                array = array.view([("real", array.real.dtype), ("imag", array.real.dtype)])
            top.create_dataset(name, data=array).attrs["MATLAB_class"] = np.bytes_("double")
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + file.getvalue()[128:]


def chunk(name, body):
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


def riff(data, tag=1, bits=16, size=None, before=b"", after=b"", magic=b"RIFF", extension=b""):
    fmt = struct.pack("<HHIIHH", tag, 2, int(RATE), int(RATE) * bits // 4, bits // 4, bits)
    body = (b"WAVE" + before + chunk(b"fmt ", fmt + extension) + b"data"
            + struct.pack("<I", len(data) if size is None else size) + data + after)
    return magic + struct.pack("<I", len(body)) + body


def metadata(captures=(), **fields):
    info = {"datatype": "cf32_le", "version": "1.0.0", "sample_rate": RATE, **fields}
    return json.dumps({
        "global": {key if ":" in key else f"core:{key}": value for key, value in info.items()},
        "captures": [{f"core:{key}": value for key, value in c.items()} for c in captures]},
        ensure_ascii=False)


def tar(members):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w") as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return file.getvalue()


def tag(offset, key, value):
    if key == "rx_time":
        value = pmt.make_tuple(pmt.from_uint64(value[0]), pmt.from_double(value[1]))
    return gr.python_to_tag({"offset": offset, "key": pmt.intern(key), "srcid": pmt.PMT_F,
                             "value": value if key == "rx_time" else pmt.to_pmt(value)})


def write_file_meta(path, samples=X, tags=(), detached=False, segment=9000):
    graph = gr.top_block()
    sink = blocks.file_meta_sink(8, str(path), RATE, 1, blocks.GR_FILE_FLOAT, True, segment,
                                 pmt.make_dict(), detached)
    graph.connect(blocks.vector_source_c(samples, False, 1, list(tags)), sink)
    graph.run()
    sink.close()
    return path


def put(path, data):
    path.write_bytes(data)
    return path


def piped(path, data):
    """A named pipe that a thread fills once."""
    def fill():
        with contextlib.suppress(BrokenPipeError):
            path.write_bytes(data)

    os.mkfifo(path)
    threading.Thread(target=fill, daemon=True).start()
    return path


class Read:
    """All of a file. `times` has each index in time by its place in `samples`."""

    def __init__(self, path, *stated, rate=RATE):
        self.recording = recordings.describe(str(path), *stated)
        reader = recordings.SampleReader(self.recording, rate)
        pieces, self.times = [], {}
        while (piece := reader.read(30_000)) is not None:
            assert piece.samples.dtype == np.complex64 and 0 < piece.samples.shape[1] <= 30_000
            if piece.index is not None:
                self.times[sum(p.shape[1] for p in pieces)] = piece.index
            pieces.append(piece.samples)
        reader.close()
        self.samples, self.can_reopen = np.concatenate(pieces, axis=1), reader.can_reopen
        self.notes, self.warnings = " ".join(self.recording.notes), " ".join(reader.warnings)

    def holds(self, samples, error=0):
        samples = np.atleast_2d(samples)
        return self.samples.shape == samples.shape and np.abs(self.samples - samples).max() <= error
