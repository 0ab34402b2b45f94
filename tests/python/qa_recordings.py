# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF and raw files, through the pucch command."""

import json
import resource
import subprocess

import numpy as np
import pytest
from gnuradio import pucch
from scipy import signal

from helpers import json_lines, noise, pucch_command, run_pucch

SCENARIO = pucch.DEFAULT_SCENARIO
USER = pucch.load_scenario(SCENARIO).users[0]


def decoded(done):
    """The slots of the first user, all of which have to be right."""
    lines = [line for line in json_lines(done) if line["user"] == USER.name]
    assert [line.get("harq_ack") for line in lines] == [
        pucch.test_uci(USER, 0, line["slot_count"]).harq_ack for line in lines]
    return [line["slot_count"] for line in lines]


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    path = tmp_path_factory.mktemp("tx") / "sent.cf32"
    run_pucch("tx", SCENARIO, "--output", path, "--slots", 40, "--sync", "beacon")
    return np.fromfile(path, np.complex64)


def write_sigmf(folder, samples, **fields):
    samples.astype(np.complex64).tofile(folder / "x.sigmf-data")
    info = {"core:datatype": "cf32_le", "core:version": "1.0.0",
            **{f"core:{key}": value for key, value in fields.items()}}
    (folder / "x.sigmf-meta").write_text(json.dumps({"global": info, "captures": []}))
    return folder / "x.sigmf-meta"


@pytest.mark.parametrize("name, more, part", [
    ("x.sigmf-data", [], "<f4"), ("x.sigmf-data", ["--datatype", "ci16"], "<i2"),
    ("x.ci16", [], "<i2")])
def test_formats_hold_the_same_samples_and_decode(name, more, part, samples, tmp_path):
    path = tmp_path / name
    run_pucch("tx", SCENARIO, "--output", path, "--slots", 40, "--sync", "beacon", *more)
    parts = np.fromfile(path, part) / (32767 if part == "<i2" else 1)
    assert np.abs(parts - samples.view(np.float32)).max() < 2e-5
    own_scenario = [] if "sigmf" in name else [SCENARIO]
    assert decoded(run_pucch("rx", *own_scenario, "--input", path, "--json")) == list(range(40))


@pytest.mark.parametrize("up, down", [(125, 96), (2, 1), (2, 3)])
def test_a_recordings_own_rate_is_honoured(up, down, samples, tmp_path):
    path = write_sigmf(tmp_path, signal.resample_poly(samples, up, down),
                       sample_rate=7.68e6 * up / down)
    done = run_pucch("rx", SCENARIO, "--input", path, "--json")
    assert decoded(done) == list(range(40)) and "recording's sample rate" in done.stderr
    assert abs(json_lines(done)[0]["timing_offset_s"]) < 2e-8


def test_channels_are_antennas_and_detections_become_annotations(samples, tmp_path):
    rng, cut = np.random.default_rng(0), 12345
    antennas = np.stack([0 * samples, samples], axis=1)[cut:] + 0.003 * noise(rng,
                                                                              len(samples) - cut, 2)
    path, copy = write_sigmf(tmp_path, antennas, num_channels=2), tmp_path / "copy.sigmf-meta"
    done = run_pucch("rx", SCENARIO, "--input", path, "--sync", "beacon", "--record", copy,
                     "--json")
    assert decoded(done) == list(range(2, 40))
    assert (tmp_path / "copy.sigmf-data").read_bytes() == (tmp_path / "x.sigmf-data").read_bytes()
    meta = json.loads(copy.read_text())
    assert meta["global"]["pucch:scenario"] == pucch.load_scenario(SCENARIO).to_dict()
    assert [(a["core:sample_start"], a["core:label"]) for a in meta["annotations"]] == [
        (line["slot_count"] * 7680 - cut,
         line["user"]) for line in json_lines(done) if line["detected"]]


def test_a_truncated_file_decodes_up_to_there_with_a_warning(samples, tmp_path):
    (tmp_path / "x.cf32").write_bytes(samples.tobytes()[:8 * (3 * 7680 + 100) + 5])
    done = run_pucch("rx", SCENARIO, "--input", tmp_path / "x.cf32", "--json")
    assert decoded(done) == [0, 1, 2] and "5 bytes" in done.stderr and "100 samples" in done.stderr


@pytest.mark.parametrize("fields, spoil, words", [
    (dict(datatype="ru8"), None, "core:datatype = ru8 is real"),
    (dict(sample_rate=1.92e6), None, "to hold the carrier's 25 PRBs"),
    (dict(num_channels=0), None, "core:num_channels = 0"),
    ({}, lambda meta: meta.unlink(), "x.sigmf-meta is missing"),
    ({}, lambda meta: meta.write_text("{"), "not valid JSON"),
    ({}, lambda meta: meta.write_text(""), "x.sigmf-meta: the file is empty"),
    ({}, lambda meta: meta.with_suffix(".sigmf-data").unlink(), "x.sigmf-data is missing"),
    ({}, lambda meta: meta.with_suffix(".sigmf-data").write_text(""), "is empty")])
def test_a_broken_recording_is_one_line(fields, spoil, words, samples, tmp_path):
    meta = write_sigmf(tmp_path, samples[:100], **fields)
    if spoil:
        spoil(meta)
    done = run_pucch("rx", SCENARIO, "--input", meta.with_suffix(".sigmf-data"), status=2)
    assert words in done.stderr and done.stderr.count("\n") == 1


def test_a_full_disk_leaves_a_valid_recording(tmp_path):
    path = tmp_path / "x.sigmf-data"
    done = subprocess.run(
        pucch_command("tx", SCENARIO, "--output", path, "--slots", 10**6), capture_output=True,
        text=True, timeout=60,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (20_000_001, 20_000_001)))
    assert done.returncode == 2 and "x.sigmf-data: File too large" in done.stderr
    assert len(decoded(run_pucch("rx", "--input", path, "--json"))) > 300


@pytest.mark.parametrize("cut, options", [(3 * 7680, ["--first-slot", 3]),
                                          (1234, ["--sync", "beacon"])])
def test_a_recording_replays_as_it_was_received(cut, options, samples, tmp_path):
    samples[cut:].tofile(tmp_path / "x.cf32")
    first = run_pucch("rx", SCENARIO, "--input", tmp_path / "x.cf32", *options, "--json",
                      "--record", tmp_path / "y.sigmf-data")
    again = run_pucch("rx", "--input", tmp_path / "y.sigmf-data", "--json")
    assert decoded(again) == decoded(first) and len(decoded(first)) > 25


def test_false_alarms_alone_are_no_success(tmp_path):
    noise(np.random.default_rng(0), 200 * 7680).astype(np.complex64).tofile(tmp_path / "x.cf32")
    done = run_pucch("rx", SCENARIO, "--input", tmp_path / "x.cf32", "--json", status=1)
    assert any(line["detected"] for line in json_lines(done))
    assert "false alarms" in done.stderr and "only noise" in done.stderr


def test_sparse_traffic_gives_its_detections_a_summary_and_no_warning(samples, tmp_path):
    np.pad(samples, (0, 2 * len(samples))).tofile(tmp_path / "x.cf32")
    done = run_pucch("rx", SCENARIO, "--input", tmp_path / "x.cf32")
    rows, summary = ([line.split() for line in part.splitlines()]
                     for part in done.stdout.split("\n\n"))
    assert [int(row[0]) for row in rows if row[2] == "ue1"] == list(range(40))
    assert summary[0][:2] == ["120", "slots:"] and summary[2][:4] == ["ue1", "120", "40", "0"]
    assert "DTX" not in done.stdout and "warning" not in done.stderr
    every = run_pucch("rx", SCENARIO, "--input", tmp_path / "x.cf32", "--all").stdout
    assert sum("ue1" in row and "DTX" in row for row in every.splitlines()) == 80


def test_a_raw_file_is_named_for_what_it_holds(tmp_path):
    done = run_pucch("tx", SCENARIO, "--output", tmp_path / "x.ci16", "--datatype", "cf32",
                     status=2)
    assert "would be read as ci16" in done.stderr and not list(tmp_path.iterdir())
