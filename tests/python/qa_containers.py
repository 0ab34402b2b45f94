# SPDX-License-Identifier: GPL-3.0-or-later
"""Reading each container, from files that other programs' writers made."""

import bz2
import gzip
import json
import lzma
import struct
import subprocess
import sys
import tracemalloc

import numpy as np
import pytest
from gnuradio.pucch import recordings
from scipy.io import wavfile

from container_helpers import (
    PAIR, RATE, X, Read, chunk, mat, mat73, metadata, piped, put, quantised, riff, saved, tar,
)
from helpers import ROOT, json_lines, pucch_command

SHARED = ROOT.parent / "shared"
I16 = quantised(X, "<i2").tobytes()
I24 = quantised(X, "<i4").view("u1").reshape(-1, 4)[:, 1:].tobytes()
IQ = np.stack([X.real, X.imag], axis=1)
ARCHIVE = {"r/r.sigmf-data": X.tobytes(), "r/._r.sigmf-meta": b"?",
           "r/r.sigmf-meta": metadata().encode()}


def wav(samples, part):
    return saved(wavfile.write, int(RATE), quantised(samples, part).reshape(len(X), -1))


#: A file's bytes, its samples, and their error.
FILES = {
    "raw": (X.tobytes(), X, 0),
    "archive": (tar(ARCHIVE), X, 0),
    "npy": (saved(np.save, X), X, 0),
    "npy wide": (saved(np.save, X.astype(">c16")), X, 0),
    "npy widest": (saved(np.save, X.astype(np.clongdouble)), X, 0),
    "npy version 3": (saved(np.lib.format.write_array, X[None], (3, 0)), X, 0),
    "npy rows": (saved(np.save, PAIR), PAIR, 0),
    "npy columns": (saved(np.save, PAIR.T.copy()), PAIR, 0),
    "npy Fortran rows": (saved(np.save, np.asfortranarray(PAIR)), PAIR, 0),
    "npy Fortran columns": (saved(np.save, PAIR.T), PAIR, 0),
    "npy pairs": (saved(np.save, IQ), X, 0),
    "npy planes": (saved(np.save, IQ.T.copy()), X, 0),
    "npy fields": (saved(np.save, np.frombuffer(I16, [("re", "<i2"), ("im", "<i2")])), X, 3e-5),
    "mat": (mat(x=X, t=np.arange(len(X)), label="a"), X, 0),
    "mat 4": (mat(dict(format="4"), x=X.astype(complex)), X, 0),
    "mat struct": (mat(dict(do_compression=True), rx=dict(wave=PAIR.T, gain=3)), PAIR, 0),
    "mat pairs": (mat(x=IQ), X, 0),
    "wav 8": (wav(X, "u1"), X, 6e-3),
    "wav 16": (wav(PAIR, "<i2"), PAIR, 3e-5),
    "wav 24": (riff(I24, bits=24), X, 3e-7),
    "wav 32": (wav(X, "<i4"), X, 1e-7),
    "wav float": (wav(X, "<f4"), X, 0),
    "wav double": (wav(X, "<f8"), X, 0),
    "wav extensible": (riff(X.tobytes(), 0xFFFE, 32,
                            extension=struct.pack("<HHIH14x", 22, 32, 3, 3)), X, 0),
    "wav chunks": (riff(I16, before=chunk(b"bext", b"odd"), after=chunk(b"LIST", b"INFO")), X,
                   3e-5),
    "wav RF64": (riff(I16, size=2**32 - 1, magic=b"RF64", after=chunk(b"LIST", b"INFO"),
                      before=chunk(b"ds64", struct.pack("<QQQI", 0, len(I16), 0, 0))), X, 3e-5),
    **{f"wav streamed {size}": (riff(I16, size=size), X, 3e-5)
       for size in (0, 0x7FFFF000, 2**32 - 1)},
}


@pytest.mark.parametrize("way", ["plain", "gzip", "pipe"])
@pytest.mark.parametrize("kind", FILES)
def test_a_header_outranks_the_name(kind, way, tmp_path):
    data, samples, error = FILES[kind]
    read = Read((piped if way == "pipe" else put)(
        tmp_path / "x.cf32", gzip.compress(data, 1) if way == "gzip" else data))
    assert read.holds(samples, error) and not read.warnings and not read.times
    assert read.can_reopen == (way != "pipe")
    if read.can_reopen:
        assert recordings.SampleReader(read.recording, RATE).read(1).samples[0, 0] == \
            read.samples[0, 0]
    else:
        with pytest.raises(ValueError, match="only once"):
            recordings.SampleReader(read.recording, RATE)


@pytest.mark.parametrize("write", [put, piped])
def test_mat_7_3_needs_h5py(write, tmp_path, monkeypatch):
    pytest.importorskip("h5py")
    data = mat73(rx=PAIR.T.astype(complex), Fs=RATE)
    read = Read(write(tmp_path / "x.mat", data))
    assert read.holds(PAIR) and read.recording.sample_rate == RATE
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(ValueError, match="python3-h5py.*-v7"):
        Read(put(tmp_path / "y.mat", data))


def test_headers_state_the_rate_and_the_tuning(tmp_path):
    xml = '<?xml version="1.0"?><Definition RadioCenterFreq="846000000"/>'.encode("utf-16-le")
    binary = chunk(b"auxi", struct.pack("<32xI32x", 846_000_000))
    for data in (riff(I16, before=binary), riff(I16, after=binary),
                 riff(I16, before=chunk(b"auxi", xml)), mat(x=X, sample_rate=RATE, Fc=846e6)):
        found = recordings.describe(str(put(tmp_path / "x", data)))
        assert (found.sample_rate, found.frequency_hz, found.is_ours) == (RATE, 846e6, False)
        for stated in (dict(sample_rate=1e6), dict(n_channels=2), dict(datatype="cs8")):
            with pytest.raises(ValueError, match=f"x: its {next(iter(stated))} is"):
                recordings.describe(str(tmp_path / "x"), **stated)
    read = Read(put(tmp_path / "x", mat(x=X, fs=1.92)))
    assert read.recording.sample_rate is None and "fs = 1.92" in read.notes
    assert Read(put(tmp_path / "x", mat(x=X, fs=1e6, Fs=2e6)), None, None, 2e6).holds(X)


@pytest.mark.parametrize("ending, part", [
    ("cs8", "i1"), ("CU8", "u1"), ("sc16", "<i2"), ("c16", "<i2"), ("cu16", "<u2"), ("cs32", "<i4"),
    ("ci16_be", ">i2"), ("fc64", "<f8"), ("cfile", "<f4"), ("complex16u", "u1")])
@pytest.mark.parametrize("gain", [1, 0.05])
def test_a_raw_file_goes_by_its_name(ending, part, gain, tmp_path):
    data = quantised(gain * X, part).tobytes()
    for path in (put(tmp_path / f"x.{ending}", data),
                 put(tmp_path / f"x.{ending}.gz", gzip.compress(data, 1))):
        read = Read(path)
        assert read.holds(gain * X, 6e-3 if "1" in part else 3e-5) and not read.notes


@pytest.mark.parametrize("ending", ["npy", "mat", "wav", "gz", "ci16.xz", "sigmf-data.xz", "zip",
                                    "csv", "cs8", "cu8", "cf64"])
def test_the_cf32_of_release_1_0_opens_under_any_name(ending, tmp_path):
    samples = np.pad(X, (100_000, 0))
    read = Read(put(tmp_path / f"x.{ending}", samples.tobytes()))
    assert read.holds(samples) and "cf32" in read.notes


def test_other_types_are_not_taken_for_cf32(tmp_path):
    qpsk = np.sign(IQ) * 64
    for name, part in (("x.cs8", "i1"), ("x.cf64", "<f8")):
        assert not Read(put(tmp_path / name, qpsk.astype(part).tobytes())).notes
    assert Read(put(tmp_path / "x.cs8", X.tobytes()), "cs8").recording.datatype == "ci8"
    assert Read(put(tmp_path / "x.npy", I16), "ci16").holds(X, 3e-5)
    assert "--datatype" in Read(put(tmp_path / "x.bin", I16)).notes


@pytest.mark.parametrize("start", [b"\x1f\x8b\x08\x00", b"\x1f\x8b\x08\x3c", b"BZh9", b"RIFF",
                                   b"PK\x03\x04", b"BLUE", b"\x28\xb5\x2f\xfd", b"\x09\x07\x02\0"])
def test_samples_that_start_like_a_magic_number_are_samples(start, tmp_path):
    data = start + X.tobytes()[4:]
    assert Read(put(tmp_path / "x", data)).holds(np.frombuffer(data, np.complex64))


def test_datatype_names():
    names = {"SC16": "ci16", "ci16_le": "ci16", " CS16_BE": "ci16_be", "sc8": "ci8", "fc32": "cf32",
             "cu8_le": "cu8", "complex64": "cf32", "complex128": "cf64", "cu32_be": "cu32_be"}
    assert {text: recordings.datatype_name(text) for text in names} == names
    assert all(recordings.datatype_name(name) == name for name in recordings.DATATYPES)
    for text, words in (("rf32_le", "is real"), ("sc12", "expected cf32"), ("", "expected cf32")):
        with pytest.raises(ValueError, match=words):
            recordings.datatype_name(text)


REFUSALS = {
    ".npz archive": saved(np.savez, X), "zstd": b"\x28\xb5\x2f\xfd" + I16,
    "pcap": b"\xd4\xc3\xb2\xa1\2\0\4\0" + I16, "HDF5": b"\x89HDF\r\n\x1a\n" + I16,
    "Midas Blue": b"BLUEEEEIEEEI" + I16, "CSV": saved(np.savetxt, IQ[:99], delimiter=","),
    "it is text": "I;Q\r\n0,5;1\r\n".encode("utf-16"), "mono": wav(X, "<i2")[:22] + b"\1" + wav(
        X, "<i2")[23:], "format 7": riff(I16, 7, 8), "no 'data' chunk": riff(I16)[:30],
    ".iq.tar": tar({"a.xml": b"<", "a.complex.1ch.float32": I16}),
    "2 recordings": tar({**ARCHIVE, "s.sigmf-meta": b"{}"}),
    "not in the archive": tar({"s.sigmf-meta": metadata().encode()}),
    "before its metadata": tar(ARCHIVE)[:9999],
    "Python objects": saved(np.save, np.array([{}, {}])), "is real": saved(np.save, X.real),
    "8 antennas": saved(np.save, X[:900].reshape(30, 30)), "is empty": saved(np.save, X[:0]),
    "header is corrupt": saved(np.save, X).replace(b"}", b"(", 1),
    "no .npy header": I16, "could be the samples (a, b)": mat(a=X, b=X),
    "no array of samples": mat(fs=RATE), "several sample rates": mat(x=X, fs=1e6, Fs=2e6),
    "variable x: the array is real": mat(x=X.real, band=[1, 2]),
    "MAT-file is corrupt": mat(x=X)[:9999],
    "corrupt or cut short": mat(x=X)[:176] + b"\xff\x7f" + mat(x=X)[178:],
    "compressed data is corrupt": gzip.compress(saved(np.save, X), 1)[:-8] + bytes(8),
    "its compressed data": gzip.compress(I16, 1)[:10] + b"\xff" + I16,
    "no whole sample": b"abc",
}


@pytest.mark.parametrize("words", REFUSALS)
def test_a_refusal_is_one_line_with_the_file_and_the_cause(words, tmp_path):
    with pytest.raises(ValueError) as error:
        Read(put(tmp_path / "x.npy", REFUSALS[words]))
    text = str(error.value)
    assert words in text and text.startswith(str(tmp_path / "x.npy")) and "\n" not in text


@pytest.mark.parametrize("kind", ["raw", "npy", "npy rows", "wav float", "archive", "gz", "xz",
                                  "bz2"])
def test_a_file_that_is_cut_short_is_read_up_to_there(kind, tmp_path):
    data, samples = {
        "archive": lambda: (tar(dict(reversed(ARCHIVE.items()))), X),
        "gz": lambda: (gzip.compress(X.tobytes(), 1), X),
        "xz": lambda: (lzma.compress(X.tobytes(), preset=0), X),
        "bz2": lambda: (bz2.compress(X.tobytes(), 1), X)}.get(kind, lambda: FILES[kind][:2])()
    read = Read(put(tmp_path / "x", data[:-100_003]))
    count = read.samples.shape[1]
    assert 40_000 < count < len(X) and read.holds(samples[..., :count])
    assert "cut short" in read.warnings


@pytest.mark.parametrize("data", [riff(I16, size=4000), saved(np.save, X[:1000]) + I16],
                         ids=["wav", "npy"])
def test_bytes_beyond_the_stated_length_get_a_warning(data, tmp_path):
    read = Read(put(tmp_path / "x", data))
    assert read.holds(X[:1000], 3e-5) and "ignored" in read.warnings


@pytest.mark.parametrize("make", [
    lambda zeros: saved(np.save, zeros.reshape(2, -1)), lambda zeros: riff(zeros.tobytes()),
    lambda zeros: tar({**ARCHIVE, "r/r.sigmf-data": zeros.tobytes()})], ids=["npy", "wav", "tar"])
def test_memory_does_not_grow_with_the_file(make, tmp_path):
    path = put(tmp_path / "x.gz", gzip.compress(make(np.zeros(4 << 20, np.complex64)), 1))
    tracemalloc.start()
    reader = recordings.SampleReader(recordings.describe(str(path)), RATE)
    count = sum(piece.samples.size for piece in iter(lambda: reader.read(1 << 20), None))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count >= 4 << 20 and peak < 10 << 20


def test_the_package_imports_without_scipy_and_h5py():
    code = "import sys; from gnuradio import pucch; assert not {'scipy', 'h5py'} & set(sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.skipif(not (SHARED / "recordings").exists(), reason="no shared recordings")
@pytest.mark.parametrize("name", ["foreign.npy", "foreign.wav", "foreign.cs8", "gap.sigmf-meta"])
def test_other_programs_recordings_decode(name):
    path = SHARED / "recordings" / name
    is_piped = path.suffix == ".wav"
    done = subprocess.run(
        pucch_command("rx", path.with_suffix(".json"), "--input", "-" if is_piped else path,
                      "--json"), input=lzma.compress(path.read_bytes()), capture_output=True)
    right = json.loads(path.with_suffix(".right.json").read_text())
    fields = ("harq_ack", "sr", "csi_part1", "csi_part2")
    assert [[line["user"], [bit for field in fields for bit in line.get(field, [])]]
            for line in json_lines(done) if line["detected"]] == right, done.stderr
