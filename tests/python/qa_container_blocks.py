# SPDX-License-Identifier: GPL-3.0-or-later
"""The blocks that write and play containers. Other programs' readers check what is written."""

import bz2
import gzip
import json
import lzma
import resource
import subprocess
import tarfile
import wave

import numpy as np
import pmt
import pytest
import scipy.io
from gnuradio import blocks, gr, pucch
from gnuradio.pucch import recordings
from gnuradio.pucch.recordings.writers import WavWriter

from container_helpers import PAIR, RATE, X, Read, metadata, put, quantised, saved, tag
from helpers import pucch_command

SCENARIO = pucch.load_scenario(pucch.DEFAULT_SCENARIO)


def record(path, samples=PAIR, tags=(), close=True, **options):
    sink = recordings.RecordingSink(str(path), SCENARIO, RATE, len(samples), **options)
    graph = gr.top_block()
    for port, channel in enumerate(samples):
        graph.connect(blocks.vector_source_c(channel, False, 1, list(tags)), (sink, port))
    graph.run()
    sink.annotate(5, 10, "ue1", {"sr": [1]})
    if close:
        sink.close()
    return sink


def play(source, n_channels=1, limit=10**6):
    """The samples, and each rx_time as an index by its place."""
    graph, sinks = gr.top_block(), [blocks.vector_sink_c() for _ in range(n_channels)]
    for port, sink in enumerate(sinks):
        graph.connect((source, port), blocks.head(8, limit), sink)
    graph.run()
    return (np.array([sink.data() for sink in sinks], np.complex64),
            {t.offset: round(sum(pmt.to_python(t.value)) * RATE) for t in sinks[0].tags()})


def wav_frames(path):
    with wave.open(str(path)) as file:
        assert file.getsampwidth() == 2
        data = file.readframes(file.getnframes())
        assert len(data) == file.getnframes() * 2 * file.getnchannels()
        return data


def member(path, ending=".sigmf-data"):
    with tarfile.open(path) as archive:
        entry, = [entry for entry in archive if entry.name.endswith(ending)]
        return archive.extractfile(entry).read()


#: The interleaved samples as another reader finds them, and their type.
READERS = {
    "x.npy": (lambda path: np.load(path).tobytes(), "<f4"),
    "x.wav": (wav_frames, "<i2"),
    "x.sigmf": (member, "<f4"),
    "x.mat": (lambda path: scipy.io.loadmat(path)["iq"].tobytes(), "<f4"),
    "x.cu8": (lambda path: path.read_bytes(), "u1"),
    "x.cs32.bz2": (lambda path: bz2.decompress(path.read_bytes()), "<i4"),
    "x.cs8.gz": (lambda path: gzip.decompress(path.read_bytes()), "i1"),
    "x.sigmf-data.xz": (lambda path: lzma.decompress(path.read_bytes()), "<f4"),
}


@pytest.mark.parametrize("name", READERS)
def test_a_file_is_what_its_name_says(name, tmp_path):
    path, (reader, part) = tmp_path / name, READERS[name]
    assert record(path, frequency_hz=846e6).n_samples == len(X)
    parts = np.frombuffer(reader(path), part).astype(float)
    assert np.abs(parts - quantised(PAIR, part).ravel()).max() <= (part != "<f4")
    read = Read(path, None, 2)
    assert read.holds(PAIR, 6e-3) and not read.warnings
    if name.split(".")[1] in ("wav", "mat", "sigmf", "sigmf-data"):
        assert (read.recording.sample_rate, read.recording.frequency_hz) == (RATE, 846e6)
    with pytest.raises(ValueError, match="exists already"):
        record(path)
    record(path, PAIR[:1, :9], force=True)
    assert Read(path).holds(X[:9], 6e-3)


@pytest.mark.parametrize("name, datatype", [
    *(("x.sigmf", name) for name in recordings.DATATYPES), ("x.npy", "complex128"),
    ("x.mat", "cf64"), *(("x.wav", name) for name in ("cu8", "ci32", "cf32", "cf64"))])
def test_every_type_comes_back_and_integers_clip(name, datatype, tmp_path):
    sink = record(tmp_path / name, [[0, 0.5j, 2 - 1j]], datatype=datatype)
    read = Read(tmp_path / name, datatype)
    is_float = "f" in read.recording.datatype
    assert read.holds([0, 0.5j, 1 + is_float - 1j], 4e-3) and sink.n_clipped == (not is_float)


def test_an_archive_keeps_gaps_and_annotations(tmp_path):
    path, epoch = tmp_path / "x.sigmf", 17_000_000_000
    record(path, tags=[tag(0, "rx_time", (epoch, 1 / RATE)), tag(99, "rx_time", (epoch + 1, 0.0))],
           sync="beacon")
    assert json.loads(member(path, ".sigmf-meta"))["annotations"][0]["pucch:sr"] == [1]
    read = Read(tmp_path / "x")
    assert read.times == {0: epoch * int(RATE) + 1, 99: (epoch + 1) * int(RATE)}
    found = read.recording
    assert (found.is_ours, found.sync, found.scenario) == (True, "beacon", SCENARIO.to_dict())


@pytest.mark.parametrize("name", ["x.npy", "x.wav", "x.sigmf"])
def test_a_file_that_is_never_closed_is_whole(name, tmp_path):
    record(tmp_path / name, close=False)
    read = Read(tmp_path / name)
    assert read.holds(PAIR, 3e-5) and not read.warnings


def test_a_wav_file_becomes_rf64_at_4_gib(tmp_path):
    writer = WavWriter(recordings.Recording(str(tmp_path / "x.wav"), "cf32", 1, RATE))
    writer._n_bytes = 1 << 32
    writer.write(X.tobytes())
    writer.close()
    read = Read(tmp_path / "x.wav")
    assert (tmp_path / "x.wav").read_bytes()[:4] == b"RF64"
    assert read.holds(X) and f"{1 << 29} samples" in read.warnings


@pytest.mark.parametrize("name", ["x.npy", "x.wav", "x.sigmf", "x.mat", "x.gz"])
def test_a_full_disk_leaves_what_was_written(name, tmp_path):
    path = tmp_path / name
    done = subprocess.run(
        pucch_command("tx", pucch.DEFAULT_SCENARIO, "--output", path, "--slots", 10**6),
        capture_output=True, text=True, timeout=60,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (3_000_001, 3_000_001)))
    assert done.returncode == 2 and f"{name}: File too large" in done.stderr
    read = Read(path)
    assert read.samples.size > 300_000 and bool(read.warnings) == (name == "x.gz")
    if name in READERS:
        assert len(READERS[name][0](path)) == read.samples.size * read.recording.sample_bytes


@pytest.mark.parametrize("name, datatype, words", [
    ("x.npz", None, "not written"), ("x.csv.gz", None, "not written"), ("x.zst", None, "not"),
    ("x.npy.gz", None, "cannot be compressed"), ("x.sigmf.xz", None, "cannot be compressed"),
    ("x.npy", "sc16", "not written as ci16"), ("x.wav", "cs8", "not written as ci8"),
    ("x.cu8.gz", "cf32", "would be read as cu8"), ("x.sigmf-data", "ri16", "is real"),
    ("old.sigmf-data.xz", None, "old.sigmf-data exists")])
def test_a_refusal_creates_nothing(name, datatype, words, tmp_path):
    old = put(tmp_path / "old.sigmf-data", b"old")
    with pytest.raises(ValueError, match=words):
        record(tmp_path / name, datatype=datatype, force=True)
    assert list(tmp_path.iterdir()) == [old]


def test_a_source_plays_given_chunks_and_keeps_their_error():
    def chunks():
        yield recordings.Chunk(PAIR[:, :5], None)
        yield recordings.Chunk(PAIR[:, :0], 1000)
        yield recordings.Chunk(np.tile(PAIR, 5), None)
        raise ValueError("corrupt")

    source = recordings.RecordingSource(recordings.Recording("none", "cf32", 2), RATE, chunks())
    samples, times = play(source, 2)
    assert np.array_equal(samples, np.hstack([PAIR[:, :5], np.tile(PAIR, 5)]))
    assert (times, source.n_samples, str(source.error)) == ({5: 1000}, samples.shape[1], "corrupt")


def test_the_companion_block_opens_the_same_files(tmp_path):
    path = str(put(tmp_path / "x.npy.gz", gzip.compress(saved(np.save, PAIR), 1)))
    assert np.array_equal(play(pucch.recording_source(path, "", 2, 0), 2)[0], PAIR)
    with pytest.raises(ValueError, match="n_channels is 2, not 1"):
        pucch.recording_source(path)


def test_time_runs_on_when_the_companion_block_repeats(tmp_path):
    put(tmp_path / "x.sigmf-data", X[:100].tobytes())
    put(tmp_path / "x.sigmf-meta", metadata([dict(sample_start=0, global_index=1000),
                                             dict(sample_start=60, global_index=1070)]).encode())
    samples, times = play(pucch.recording_source(str(tmp_path / "x"), repeat=True), limit=300)
    assert np.array_equal(samples[0], np.tile(X[:100], 3))
    assert times == {0: 1000, 60: 1070, 160: 1180, 260: 1290}
