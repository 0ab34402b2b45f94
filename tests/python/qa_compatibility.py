# SPDX-License-Identifier: GPL-3.0-or-later
"""What users stored with a release still opens. Files under tests/stored are never edited."""

import csv
import json

import pytest
from gnuradio import pucch

from helpers import ROOT, json_lines, run_pucch
from qa_companion import DESCRIPTORS, compile_flowgraph, start

RELEASES = sorted((ROOT / "tests" / "stored").iterdir())
FIGURES = {"snr_db", "timing_offset_s", "cfo_hz", "metric"}


def for_each(name, paths):
    return pytest.mark.parametrize(name, paths, ids=lambda path: "/".join(path.parts[-2:]))


def files(pattern):
    return [path for stored in RELEASES for path in sorted(stored.glob(pattern))]


every_release = for_each("stored", RELEASES)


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


@every_release
def test_scenarios_mean_what_they_did(stored):
    meanings = json.loads((stored / "scenarios.json").read_text())
    assert meanings
    for name, meaning in meanings.items():
        now = json.dumps(pucch.load_scenario(stored / name).to_dict())
        assert holds(json.loads(now), meaning), name


def detections(*words):
    return [line for line in json_lines(run_pucch("rx", *words, "--json")) if line["detected"]]


def without_figures(notes):
    return [{key[6:]: value for key, value in note.items()
             if key.startswith("pucch:") and key[6:] not in FIGURES} for note in notes]


@for_each("path", files("*.sigmf-meta"))
def test_a_recording_decodes_to_its_annotations(path):
    notes = json.loads(path.read_text())["annotations"]
    assert notes and holds(detections("--input", path), without_figures(notes))


@for_each("path", files("containers/*"))
def test_each_container_holds_the_first_slot_of_the_recording(path):
    stored = path.parent.parent
    notes = json.loads((stored / "recording.sigmf-meta").read_text())["annotations"]
    first = without_figures(note for note in notes if note["pucch:slot_count"] == 0)
    assert first and holds(detections(stored / "nr.yaml", "--input", path), first)


@for_each("path", files("outputs.json"))
def test_the_commands_json_keeps_its_keys(path, monkeypatch):
    monkeypatch.chdir(path.parent)
    for words, keys in json.loads(path.read_text()).items():
        assert holds(shape(json.loads(run_pucch(*words.split(), "--json").stdout)), keys), words


@every_release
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


@every_release
def test_every_block_field_and_choice_is_still_there(stored):
    for name, fields in json.loads((stored / "blocks.json").read_text()).items():
        now = {p["id"]: p.get("options", []) for p in DESCRIPTORS[name]["parameters"]}
        assert all(set(choices) <= set(now[key]) for key, choices in fields.items()), name


@every_release
def test_a_flowgraph_runs(stored, tmp_path):
    process = start(compile_flowgraph(stored / "loopback.grc", tmp_path))
    assert "ue1      1000" in process.communicate(timeout=120)[0]


@for_each("path", [path for path in files("*.grc") if path.stem != "loopback"])
def test_the_other_flowgraphs_compile(path, tmp_path):
    assert compile_flowgraph(path, tmp_path).exists()
