# SPDX-License-Identifier: GPL-3.0-or-later
"""The containers that state times and tunings: SigMF's captures, and the File Meta Sink."""

import gzip
import lzma

import numpy as np
import pytest
from gnuradio.pucch import recordings

from container_helpers import (
    PAIR, RATE, X, Read, metadata, piped, put, quantised, saved, tag, tar, write_file_meta,
)


def pair(folder, captures=(), data=X.tobytes(), encoding="utf-8", **fields):
    put(folder / "x.sigmf-data", data)
    return put(folder / "x.sigmf-meta", metadata(captures, **fields).encode(encoding))


def timed(*seconds):
    """Captures of 5 ms."""
    return [dict(sample_start=9600 * i, datetime=f"2024-12-31T23:59:{text}Z")
            for i, text in enumerate(seconds)]


@pytest.mark.parametrize("name", ["ci8", "cu8", *(
    f"c{kind}_{order}" for kind in ("f32", "f64", "i16", "i32", "u16", "u32")
    for order in ("le", "be"))])
def test_every_complex_type(name, tmp_path):
    size = int(name[2:4]) // 8
    data = quantised(PAIR, f"{'>' if 'be' in name else '<'}{name[1]}{size}").tobytes()
    read = Read(pair(tmp_path, data=data, datatype=name, num_channels=2))
    assert read.holds(PAIR, {1: 6e-3, 2: 3e-5}.get(size, 1e-7)) and not read.notes


@pytest.mark.parametrize("name", ["x", "x.sigmf-meta", "x.sigmf-data", "x.sigmf-data.xz"])
def test_compressed_samples_beside_their_metadata(name, tmp_path):
    put(tmp_path / "x.sigmf-meta", metadata([dict(frequency=846e6)]).encode())
    put(tmp_path / "x.sigmf-data.xz", lzma.compress(X[:999].tobytes(), preset=0))
    read = Read(tmp_path / name)
    assert read.holds(X[:999]) and read.recording.frequency_hz == 846e6


@pytest.mark.parametrize("captures, times, is_rough", [
    (timed("00.000", "00.008", "00.013"), {0: 0, 9600: 15360}, True),
    (timed("00", "00.006"), {0: 0, 9600: 11520}, True),
    (timed("00.000000400", "00.005001000"), {0: 0, 9600: 9601}, True),
    (timed("00.00", "00.01", "00.01", "00.02"), {}, False),
    (timed("00.000000000", "00.005000100"), {}, False),
    (timed("00.000", "00.000"), {}, False),
    ([*timed("59.999"), dict(sample_start=9600, datetime="2025-01-01T01:00:00.009+01:00")],
     {0: 0, 9600: 19200}, True),
    ([dict(c, global_index=i) for c, i in zip(timed("00.0", "01.0", "02.0"), (7, 9607, 30000))],
     {0: 7, 19200: 30000}, False),
    ([dict(sample_start=0), dict(sample_start=500, global_index=1000)], {0: 0, 500: 1000}, False)])
@pytest.mark.parametrize("rate", [RATE, None])
def test_gaps(captures, times, is_rough, rate, tmp_path):
    read = Read(pair(tmp_path, captures, sample_rate=rate))
    assert read.holds(X) and read.times == times
    assert not rate or (read.recording.times_are_rough, dict(read.recording.runs)) == (is_rough,
                                                                                       times)


@pytest.mark.parametrize("start, offset, skipped, words", [
    (100, 0, 100, "100 samples before"), (10**6 + 100, 10**6, 100, "100 samples before"),
    (10**6, 10**6, 0, ""), (0, 10**6, 0, ""), (10**6, 0, 0, "beyond the file's end")])
def test_a_first_capture_that_does_not_start_at_zero(start, offset, skipped, words, tmp_path):
    captures = [dict(sample_start=start, global_index=5),
                dict(sample_start=start + 50, global_index=99)]
    read = Read(pair(tmp_path, captures, offset=offset))
    assert read.holds(X[skipped:]) and read.times == {0: 5, 50: 99}
    assert words in read.notes and bool(words) == bool(read.notes)


def test_release_1_0_kept_samples_before_its_first_capture(tmp_path):
    read = Read(pair(tmp_path, [dict(sample_start=100, global_index=900)], recorder="gr-pucch"))
    assert read.holds(X) and read.recording.is_ours and read.times == {0: 800}


def test_captures_at_another_frequency_are_skipped(tmp_path):
    read = Read(pair(tmp_path, [dict(sample_start=100 * i, frequency=hertz)
                                for i, hertz in enumerate([846e6, 900e6, 846e6, 901e6])]))
    assert read.holds(np.r_[X[:100], X[200:300]]) and read.times == {0: 0, 100: 200}
    assert "2 of 4" in read.notes and "900 MHz" in read.notes


@pytest.mark.parametrize("way", ["plain", "gzip", "archive"])
def test_bytes_that_are_no_samples(way, tmp_path):
    data = b"abc" + X[:500].tobytes() + b"defgh" + X[500:].tobytes() + b"the end"
    path = pair(tmp_path, [dict(sample_start=0, header_bytes=3),
                           dict(sample_start=500, header_bytes=5)],
                gzip.compress(data, 1) if way == "gzip" else data, trailing_bytes=7)
    if way == "archive":
        path = put(tmp_path / "y.sigmf", tar({"y.sigmf-data": data,
                                              "y.sigmf-meta": path.read_bytes()}))
    read = Read(path)
    assert read.holds(X) and not read.warnings and not read.times


def test_what_is_wrong_with_a_pair_is_named(tmp_path):
    assert Read(pair(tmp_path, encoding="cp1252", author="Müller")).holds(X)
    with pytest.raises(ValueError, match="pucch:scenario has text in an unknown encoding"):
        Read(pair(tmp_path, encoding="cp1252", **{"pucch:scenario": {"users": [{"name": "Zoë"}]}}))
    with pytest.raises(ValueError, match="header of its own"):
        Read(pair(tmp_path, data=saved(np.save, X)))
    assert "cannot show a gap" in Read(pair(tmp_path, timed("00", "noon"))).notes
    assert "cut short" in Read(pair(tmp_path, [{}, dict(sample_start=10**6)])).warnings


def test_a_recording_can_be_put_together_by_hand(tmp_path):
    path = put(tmp_path / "x", b"head" + X.tobytes() + b"cut" + b"tail")
    reader = recordings.SampleReader(recordings.Recording(
        str(path), "cf32", runs=((10, 77),), header_bytes=4, trailing_bytes=4), RATE)
    chunks = list(iter(lambda: reader.read(10**6), None))
    assert [c.index for c in chunks[:2]] == [None, 77] and chunks[0].samples.shape == (1, 10)
    assert np.array_equal(np.hstack([c.samples for c in chunks])[0], X)
    assert reader.warnings == ["the last sample is cut short: 3 bytes ignored"]


@pytest.mark.parametrize("way", ["inline", "detached", "by its header", "gzip", "pipe"])
def test_file_meta_times_and_tunings(way, tmp_path):
    epoch = 1_700_000_000
    path = write_file_meta(tmp_path / "x.dat", detached=way in ("detached", "by its header"), tags=[
        tag(0, "rx_time", (epoch, 0.5)), tag(0, "rx_freq", 846e6), tag(10_000, "burst", [1, "a"]),
        tag(30_000, "rx_time", (epoch + 1, 0.0)), tag(30_000, "taps", np.ones(3, np.float32)),
        tag(40_000, "rx_freq", 900e6), tag(50_000, "rx_freq", 846e6)])
    if way == "gzip":
        path = put(tmp_path / "y", gzip.compress(path.read_bytes(), 1))
    if way == "pipe":
        path = piped(tmp_path / "y", path.read_bytes())
    read = Read(f"{path}.hdr" if way == "by its header" else path)
    assert read.holds(np.r_[X[:40_000], X[50_000:]])
    assert {at: index - epoch * int(RATE) for at, index in read.times.items()} == {
        0: 960_000, 30_000: 1_920_000, 40_000: 1_940_000}
    assert (read.recording.sample_rate, read.recording.frequency_hz) == (RATE, 846e6)
    assert read.warnings == "samples at another rx_freq than the first are skipped"


@pytest.mark.parametrize("detached", [False, True])
def test_a_file_meta_sink_that_was_killed(detached, tmp_path):
    path = write_file_meta(tmp_path / "x", detached=detached)
    headers = tmp_path / "x.hdr" if detached else path
    data = headers.read_bytes()
    at = data.rindex(b"bytes\x0b") + 6
    put(headers, data[:at] + bytes(8) + data[at + 8:])
    read = Read(path)
    assert read.holds(X) and read.times == {0: 0} and "not closed" in read.warnings


def test_a_corrupt_file_meta_header_is_an_error_and_no_crash(tmp_path):
    path = write_file_meta(tmp_path / "x", X[:200], [tag(0, "a", 1.0)], segment=100)
    data = path.read_bytes()
    second = data.index(data[:8], 200)
    for spoilt in (b"\x08\xff\xff\xff\xff", b"\x0a\x0b\xff\xff\xff\xff\0\x0c\xff", b"\x07" * 140):
        put(path, data[:second] + spoilt + data[second + len(spoilt):])
        with pytest.raises(ValueError, match="x: its File Meta header"):
            Read(path)
