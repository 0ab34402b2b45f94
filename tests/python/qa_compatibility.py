# SPDX-License-Identifier: GPL-3.0-or-later
"""What users stored with a release still opens. Files under tests/stored are never edited."""

import csv
import json

import pytest
from gnuradio import pucch

from helpers import ROOT, json_lines, run_pucch
from qa_companion import DESCRIPTORS, compile_flowgraph, start

RELEASES = sorted((ROOT / "tests" / "stored").iterdir())
pytestmark = pytest.mark.parametrize("stored", RELEASES, ids=lambda path: path.name)


def holds(new, old):
    """Whether `new` has all that `old` has. It may have more keys."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def shape(value):
    if isinstance(value, dict):
        return {key: shape(own) for key, own in value.items()}
    return [shape(own) for own in value[:1]] if isinstance(value, list) else None


def test_scenarios_mean_what_they_did(stored):
    meanings = json.loads((stored / "scenarios.json").read_text())
    assert meanings and all(holds(pucch.load_scenario(stored / name).to_dict(), meaning)
                            for name, meaning in meanings.items())


def test_a_recording_decodes_to_its_annotations(stored):
    notes = json.loads((stored / "recording.sigmf-meta").read_text())["annotations"]
    lines = json_lines(run_pucch("rx", "--input", stored / "recording.sigmf-meta", "--json"))
    figures = {"snr_db", "timing_offset_s", "cfo_hz", "metric"}
    assert notes and holds(
        [line for line in lines if line["detected"]],
        [{key[6:]: value for key, value in note.items()
          if key.startswith("pucch:") and key[6:] not in figures} for note in notes])


def test_results_can_be_run_again_into_the_same_keys_and_columns(stored, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    old = json.loads((stored / "results.json").read_text())
    (tmp_path / "s.json").write_text(json.dumps(old["scenario"]))
    new = json.loads(run_pucch("sim", tmp_path / "s.json", "--snr-db", "-14:8:2", "--max-slots",
                               1000, "--csv", tmp_path / "results.csv", "--json").stdout)
    assert holds(new["scenario"], old["scenario"]) and holds(shape(new), shape(old))
    columns = [next(csv.reader((folder / "results.csv").read_text().splitlines()))
               for folder in (stored, tmp_path)]
    assert set(columns[0]) <= set(columns[1])


def test_every_block_field_and_choice_is_still_there(stored):
    for name, fields in json.loads((stored / "blocks.json").read_text()).items():
        now = {p["id"]: p.get("options", []) for p in DESCRIPTORS[name]["parameters"]}
        assert all(set(choices) <= set(now[key]) for key, choices in fields.items()), name


def test_a_flowgraph_runs(stored, tmp_path):
    process = start(compile_flowgraph(stored / "loopback.grc", tmp_path))
    assert "ue1      1000" in process.communicate(timeout=120)[0]
