# SPDX-License-Identifier: GPL-3.0-or-later
"""Recordings that others made, and some that release 1.0 misread."""

import json
import lzma

import numpy as np
import pytest
from gnuradio import pucch

from helpers import SHARED, json_lines, noise, run_pucch

CELL, SMALL = SHARED / "cell", SHARED / "recordings"
pytestmark = pytest.mark.skipif(not CELL.exists(), reason=f"the recordings are not in {SHARED}")


@pytest.mark.parametrize("name", [
    "phase.sigmf-data", "foreign.npy", "foreign.wav", "foreign.cs8", "slot3.cf32", "early0.cf32",
    "offcentre.sigmf-data", "gap.sigmf-data", "minprb.cf32"])
def test_a_small_recording_gives_what_was_sent(name):
    base = SMALL / name.split(".")[0]
    lines = json_lines(run_pucch("rx", f"{base}.json", "--input", SMALL / name, "--json"))
    assert [[line["user"], line["harq_ack"]] for line in lines if line["detected"]] == json.loads(
        base.with_suffix(".right.json").read_text())


def pucchs_of(name):
    lines = map(json.loads, (CELL / f"{name}.truth.jsonl").read_text().splitlines())
    return [line for line in lines if line["channel"] == "pucch"]


def count_right(name, done, first_slot=0):
    heard = {(line["slot_count"] - first_slot, str(line.get("harq_ack", [])),
              any(line.get("sr", [])), str(line.get("csi_part1", [])))
             for line in json_lines(done) if line["detected"]}
    return sum((sent["slot_count"], str(sent["harq_ack"]), any(sent["sr"]), str(sent["csi"]))
               in heard for sent in pucchs_of(name))


def test_an_nr_cell_decodes_straight_from_its_file():
    done = run_pucch("rx", CELL / "scenarios/nr_sa_a_no_frequency.yaml", "--input",
                     CELL / "nr_sa_a.sigmf-data.xz", "--json")
    assert count_right("nr_sa_a", done) == 239 and "pucch: warning" not in done.stderr


@pytest.mark.parametrize("cut, more", [(12345, []), (100_003, ["--sync", "dmrs"])])
def test_so_it_does_when_cut_off_frequency_and_noisy(cut, more, tmp_path):
    samples = np.frombuffer(lzma.open(CELL / "nr_sa_a.sigmf-data.xz").read(), np.int16)
    samples = samples.astype(np.float32).view(np.complex64)
    first = pucchs_of("nr_sa_a")[0]["slot_count"] * 11520
    power = np.sum(np.abs(samples[first:first + 11520]) ** 2) / 11520 * 768 / 12
    turn = np.exp(2j * np.pi * 900 / 11.52e6 * np.arange(12800)).astype(np.complex64)
    samples = samples[cut:] * np.resize(turn, len(samples) - cut)
    samples += np.float32(np.sqrt(power / 10)) * noise(np.random.default_rng(cut), len(samples))
    samples.tofile(tmp_path / "x.cf32")
    done = run_pucch("rx", CELL / "scenarios/nr_sa_a_no_frequency.yaml", "--input",
                     tmp_path / "x.cf32", "--sample-rate", 11.52e6, "--frequency", 1747.5e6,
                     "--json", *more)
    snrs = [line["snr_db"] for line in json_lines(done) if line["metric"] > 10]
    assert np.median(snrs) == pytest.approx(10, abs=0.5)
    assert count_right("nr_sa_a", done) >= 0.98 * 239


@pytest.mark.parametrize("more, first_slot", [(["--first-slot", 490], 490), ([], 10)])
def test_an_lte_cell_decodes(more, first_slot):
    done = run_pucch("rx", CELL / "scenarios/lte_one_a.yaml", "--input",
                     CELL / "lte_one_a.sigmf-data.xz", "--json", *more)
    assert count_right("lte_one_a", done, first_slot) >= 672


def test_pusch_on_a_users_prb_neither_misleads_its_tracking_nor_passes_for_it():
    done = run_pucch("rx", CELL / "scenarios/lte_two_a.yaml", "--input",
                     CELL / "lte_two_a.sigmf-data.xz", "--first-slot", 490, "--json")
    lines = [line for line in json_lines(done) if line["user"].startswith("ack")]
    [clean] = [line for line in lines if (line["slot_count"], line["user"]) == (1609, "ack16")]
    assert clean["harq_ack"] == [1]

    truth = map(json.loads, (CELL / "lte_two_a.truth.jsonl").read_text().splitlines())
    pusch = {line["slot_count"] for line in truth if line["channel"] == "pusch"}
    pusch -= {line["slot_count"] for line in pucchs_of("lte_two_a")}
    alarms = [line["detected"] for line in lines if line["slot_count"] - 490 in pusch]
    assert len(alarms) > 1000 and np.mean(alarms) < 0.015


def test_a_tdd_cell_with_few_occasions_in_use_gets_no_warning():
    done = run_pucch("rx", CELL / "scenarios/nr_nsa_a.yaml", "--input",
                     CELL / "nr_nsa_a.sigmf-meta")
    assert "pucch: warning" not in done.stderr and len(done.stdout.splitlines()) < 130


def test_the_analyser_finds_the_cells_users():
    report = json.loads(run_pucch("analyze", CELL / "scenarios/nr_sa_a_no_frequency.yaml",
                                  "--input", CELL / "nr_sa_a.sigmf-meta", "--json").stdout)
    [ack] = [user for user in report["users"] if user["user"] == "ack0"]
    assert ack["detected"] > 180 and ack["evm_percent"] < 0.1 and abs(ack["cfo_hz"]) < 1
    assert len(report["users"]) == len(pucch.load_scenario(CELL / "scenarios/nr_sa_a.yaml").users)
