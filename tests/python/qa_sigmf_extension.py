# SPDX-License-Identifier: GPL-3.0-or-later
"""Holds the definition of the SigMF extension to what the commands write."""

import json
import re

import pytest

from helpers import ROOT, run_pucch

DEFINITION = (ROOT / "docs/pucch.sigmf-ext.md").read_text()
SCENARIO = ROOT / "examples/nr_all_formats.yaml"  # It has every kind of UCI
TYPES = {"object": dict, "array": list, "string": str, "boolean": bool, "uint": int,
         "double": float}


def section(heading):
    return re.search(rf"^#+ [\d.]+ {heading}\n(.*?)(?=^#|\Z)", DEFINITION, re.M | re.S)[1]


def table(heading):
    rows = re.findall(r"^\| `(\w+)` \| (true|false) \| (\w+) \|", section(heading), re.M)
    return {name: (required == "true", kind) for name, required, kind in rows}


def ours(entry):
    return {key.removeprefix("pucch:"): value for key, value in entry.items()
            if not key.startswith("core:")}


def check(entry, defined):
    assert {name for name, (required, _) in defined.items() if required} <= set(entry)
    assert set(entry) <= set(defined)
    for name, value in entry.items():
        kind = defined[name][1]
        assert type(value) is TYPES[kind] and (kind != "uint" or value >= 0), name


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """The metadata of `tx`, and of `rx --record`."""
    sent, kept = (tmp_path_factory.mktemp(name) / "x.sigmf-meta" for name in ("tx", "rx"))
    run_pucch("tx", SCENARIO, "--output", sent, "--slots", 4)
    run_pucch("rx", "--input", sent, "--record", kept)
    return json.loads(sent.read_text()), json.loads(kept.read_text())


def test_the_version_is_the_one_that_recordings_declare(written):
    version = re.match(r"# PUCCH Extension v(\S+)\n", DEFINITION)[1]
    for meta in written:
        assert meta["global"]["core:extensions"] == [
            {"name": "pucch", "version": version, "optional": True}]


@pytest.mark.parametrize("heading, entries_of", [
    ("Global", lambda meta: [ours(meta["global"])]),
    ("The scenario object", lambda meta: [meta["global"]["pucch:scenario"]]),
    ("Captures", lambda meta: map(ours, meta["captures"])),
    ("Annotations", lambda meta: map(ours, meta["annotations"]))])
def test_a_table_has_just_the_names_and_types_that_are_written(heading, entries_of, written):
    defined = table(heading)
    entries = [entry for meta in written for entry in entries_of(meta)]
    for entry in entries:
        check(entry, defined)
    assert set().union(*entries) == set(defined)
    assert set(defined).intersection(*entries) - {"user"} == {
        name for name, (required, _) in defined.items() if required}


def test_a_phones_pucch_has_no_user_if_the_air_does_not_tell(tmp_path):
    run_pucch("tx", ROOT / "examples/lte_phones.yaml", "--output", tmp_path / "a.sigmf-meta")
    run_pucch("rx", "--input", tmp_path / "a.sigmf-meta", "--record", tmp_path / "b.sigmf-meta")
    notes = list(map(ours, json.loads((tmp_path / "b.sigmf-meta").read_text())["annotations"]))
    assert {note.get("user") for note in notes} == {"ue1", "ue2", None}
    assert all(f"`{name}`" in DEFINITION for note in notes for name in note.keys() - {"cqi"})


def test_the_example_follows_the_table():
    example = re.search(r"```json\n(.*?)```", section("Examples"), re.S)[1]
    check(ours(json.loads(example)), table("Annotations"))
