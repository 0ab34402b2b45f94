# SPDX-License-Identifier: GPL-3.0-or-later
"""From a real cell's log to its PUCCHs, with `pucch import` and `pucch rx`."""

import collections
import json
import lzma

import numpy as np
import pytest
from gnuradio import pucch

from helpers import SHARED, json_lines, noise, run_pucch

CELL = SHARED / "cell"
pytestmark = pytest.mark.skipif(not CELL.exists(), reason=f"the recordings are not in {SHARED}")
NAMES = ["lte_one_a", "lte_two_a", "nr_sa_a", "nr_nsa_a"]


class Cell:
    def __init__(self, name, folder):
        self.facts, *lines = map(json.loads,
                                 (CELL / f"{name}.truth.jsonl").read_text().splitlines())
        self.sent = [line for line in lines if line["channel"] == "pucch"]
        self.name, self.folder, self.path = name, folder, folder / "cell.yaml"
        rntis = dict(sorted((line["ue"], line["rnti"]) for line in self.sent))
        run_pucch("import", CELL / f"{name}.rrc.txt", "--output", self.path, "--cell-id",
                  self.facts["cell_id"], *(f"--rnti={rnti}" for rnti in rntis.values()))
        self.carrier = pucch.load_scenario(self.path).carrier
        self.slot_samples = int(self.facts["sample_rate"] // 1000)

    def listen(self, snr_db, cut, cfo_hz, *flags):
        """The SNR is that of the median PUCCH, on each of its elements."""
        samples = np.frombuffer(lzma.open(CELL / f"{self.name}.sigmf-data.xz").read(), np.int16)
        samples = samples.astype(np.float32).view(np.complex64)
        slots = samples.reshape(-1, self.slot_samples)[
            [line["slot_count"] for line in self.sent if line["format"].startswith("1")]]
        power = np.median(np.mean(abs(slots) ** 2, axis=1)) * self.slot_samples / 15 / 12
        turn = np.exp(2j * np.pi * cfo_hz / 100 * np.linspace(0, 1, 10 * self.slot_samples, False))
        samples = samples[cut:] * np.resize(turn.astype(np.complex64), len(samples) - cut)
        samples += np.float32(np.sqrt(power / 10 ** (snr_db / 10))) * noise(
            np.random.default_rng(cut), len(samples))
        samples.tofile(self.folder / "cell.cf32")
        return json_lines(run_pucch(
            "rx", self.path, "--input", self.folder / "cell.cf32", "--json", "--false-alarm", 1e-4,
            "--sample-rate", self.facts["sample_rate"], "--frequency",
            self.facts["uplink_frequency_hz"], *flags))

    def score(self, lines, first_slot):
        """The shares of the PUCCHs that are reported once and right, and that other reports are."""
        reports = collections.defaultdict(list)
        for line in lines:
            reports[line["slot_count"] + first_slot].append(line)
        right = sum(sum(is_same(sent, line) for line in reports[sent["slot_count"]]) == 1
                    for sent in self.sent)
        return right / len(self.sent), (len(lines) - right) / len(self.sent)


def is_same(sent, line):
    """Two equal bits on format 1 are the signal of one, and so are bits with zeros after them."""
    if line["resource"] != sent.get("n_pucch", sent.get("resource_id")) or \
            line["user"] not in (None, f"ue{sent['ue'] + 1}"):
        return False
    ours = [line.get(key, []) for key in ("harq_ack", "sr", "csi_part1")]
    theirs = [sent[key] for key in ("harq_ack", "sr", "csi")]
    if "resource_id" in sent and sent["format"] == "2":
        return np.trim_zeros(sum(ours, []), "b") == np.trim_zeros(sum(theirs, []), "b")
    return (ours[0][:1], ours[0][-1:], any(ours[1]), ours[2]) == (
        theirs[0][:1], theirs[0][-1:], any(theirs[1]), theirs[2])


@pytest.mark.parametrize("name", NAMES)
def test_each_pucch_is_reported_once_and_right(name, tmp_path):
    cell = Cell(name, tmp_path)
    lines = cell.listen(12, 0, 0)
    right, other = cell.score(lines, 0)
    print(name, right, other, np.median([line["snr_db"] for line in lines]))
    assert np.median([line["snr_db"] for line in lines]) == pytest.approx(12, abs=1)
    assert right >= 0.99 and other < 0.01


@pytest.mark.parametrize("name, cut", zip(NAMES, [2711, 50_001, 100_003, 777_777]))
def test_so_it_is_from_any_sample_and_off_frequency(name, cut, tmp_path):
    cell = Cell(name, tmp_path)
    lines = cell.listen(12, cut, 900, "--sync", "dmrs")
    right, other = max(cell.score(lines, 10 * frame) for frame in range(-2, 10))
    print(name, right, other)
    assert right >= 0.97 and other < 0.01
