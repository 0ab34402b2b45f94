# SPDX-License-Identifier: GPL-3.0-or-later
"""Collisions, limits, hostile names, and random configurations."""

import csv
import json
import random
import resource
import subprocess

import pytest
from gnuradio import pucch
from gnuradio.pucch import Resource, UciSize, User, document

from helpers import LTE, NR, ROOT, json_lines, pucch_command, run_pucch

F1, F3 = dict(format="1"), dict(format="3")


@pytest.mark.parametrize("carrier, first, second, collides", [
    (NR, F1, F1, True), (NR, F1, dict(F1, initial_cyclic_shift=1), False),
    (NR, F1, dict(F1, occ_index=1), False),
    (NR, dict(F1, occ_index=2), dict(F1, occ_index=1, n_symbols=10), True),
    (NR, F1, dict(F1, initial_cyclic_shift=1, hopping_id=500), True),
    (NR, F1, dict(format="0", initial_cyclic_shift=6), True),  # Its ACK lands on shift 0
    (NR, F1, dict(format="0", initial_cyclic_shift=1), False),
    (NR, F3, dict(F3, rnti=5), True), (NR, F3, dict(F1, start_prb=1, second_hop_prb=0), True),
    (NR, dict(format="4"), dict(format="4", occ_index=1), False),
    (NR, dict(format="4"), dict(format="4", occ_length=4, occ_index=2), True),
    (NR, dict(F3, period_slots=4), dict(F3, period_slots=6, offset_slots=1), False),
    (NR, dict(F3, period_slots=5), dict(F3, period_slots=8, offset_slots=7), True),
    (NR, dict(F3, period_slots=4, n_slots=2), dict(F3, period_slots=4, offset_slots=1), True),
    (LTE, dict(format="1a"), dict(format="1a", n_pucch=12), False),
    (LTE, dict(format="3"), dict(format="3", n_pucch=4), False),
    (LTE, dict(format="3"), dict(format="1a"), True)], ids=str)
def test_collisions_are_told_from_orthogonal_sharing(carrier, first, second, collides):
    users = [User(name, Resource(**keys), dict(harq_ack=4 if keys["format"] in "34" else 1))
             for name, keys in (("left", first), ("right", second))]
    assert ["'left' and 'right'" in text for text in pucch.collisions(carrier, users)] == [
        True] * collides


@pytest.mark.parametrize("path", [pucch.DEFAULT_SCENARIO, *(ROOT / "examples").glob("*.yaml")],
                         ids=str)
def test_the_examples_have_no_collisions(path):
    scenario = pucch.load_scenario(path)
    assert pucch.collisions(scenario.carrier, scenario.users) == []


def write_scenario(folder, names, **keys):
    users = [{"name": name, "resource": {"format": 1, **keys}, "uci": {"harq_ack": 1}}
             for name in names]
    (folder / "s.yaml").write_text(json.dumps({"carrier": {"n_prb": 6}, "users": users}))
    return folder / "s.yaml"


@pytest.mark.parametrize("command", [["plan"], ["loopback", "--slots", 40],
                                     ["sim", "--snr-db", 0, "--max-slots", 10]], ids=str)
def test_commands_warn_of_a_collision_once(command, tmp_path):
    done = run_pucch(command[0], write_scenario(tmp_path, "xy"), *command[1:])
    assert done.stderr.count("users 'x' and 'y' collide") == 1


def test_the_array_api_warns_of_a_collision():
    with pytest.warns(UserWarning, match="users '0' and '1' collide"):
        pucch.Receiver(NR, [(Resource(**F1), UciSize(sr=1))] * 2)


USER = "{resource: {format: 1}, uci: {sr: 1}}"
SMALL = f"carrier: {{n_prb: 6}}\nusers: [{USER}]\n"


@pytest.mark.parametrize("text, args, words", [
    (SMALL + "#" * (4 << 20), [], "4 MiB"), ("a: " + "{a: " * 10**5, [], "limit of 12"),
    ("a: &a [x, x, x, x, x, x, x, x, x, x]\n" + "".join(
        f"{b}: &{b} [{', '.join(['*' + a] * 10)}]\n" for a, b in zip("abcdefghijk", "bcdefghijkl")),
     [], "limit of 500000"),
    (f"carrier: {{n_prb: 6}}\nusers: [&u {USER}{', *u' * 40000}]", [], "4096"),
    (SMALL + "channel: {n_rx: 1000000000}", [], "1 to 8"),
    (SMALL + "sample_rate: 1.92e15", [], "sample_rate"),
    (SMALL.replace("sr: 1", "csi_part1: 2000000000"), [], "csi_part1"),
    (SMALL, ["--snr-db", "0:1e-12:99"], "limit of 1000"), (SMALL, ["--threads", 10**6], "threads"),
    (None, [], "4 MiB")], ids=lambda value: str(value)[:20])
def test_past_a_limit_comes_a_refusal_within_caps_on_memory_and_time(text, args, words, tmp_path):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (600 << 20, 600 << 20))
        resource.setrlimit(resource.RLIMIT_CPU, (15, 15))

    (tmp_path / "s.yaml").write_text(text or "")
    done = subprocess.run(
        pucch_command("sim", tmp_path / "s.yaml" if text else "/dev/zero", "--snr-db", 0, *args),
        capture_output=True, text=True, preexec_fn=cap)
    assert (done.returncode, done.stderr.count("\n")) == (2,
                                                          1) and words in done.stderr, done.stderr


@pytest.mark.parametrize("name", ["=SUM(A1)", "@x", "<img src=x>", "../../up", 'a","b\n\x1b[2J',
                                  "$\\x$ é"])
def test_a_name_stays_text(name, tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    scenario = write_scenario(tmp_path, [name])
    shown = run_pucch("sim", scenario, "--snr-db", -20, "--max-slots", 100, "--csv", "r.csv",
                      "--plot", "r.svg").stdout
    with open("r.csv", newline="") as file:
        assert {row["user"] for row in csv.DictReader(file)} == {"'" * (name[0] in "=@") + name}
    assert "<img" not in (tmp_path / "r.svg").read_text()
    run_pucch("tx", scenario, "--output", "x.sigmf-data", "--slots", 2)
    heard = json_lines(run_pucch("rx", "--input", "x.sigmf-data", "--record", "y.sigmf-data",
                                 "--json"))
    notes = json.loads((tmp_path / "y.sigmf-meta").read_text())["annotations"]
    assert [line["user"] for line in heard] == [note["core:label"] for note in notes] == [name] * 2
    assert "\x1b" not in shown + run_pucch("loopback", scenario, "--slots", 2).stdout
    assert {path.stem for path in tmp_path.iterdir() if path.is_file()} == {*"srxy"}


def test_any_mutation_of_a_scenario_is_read_whole_or_refused():
    rng, n_read = random.Random(0), 0
    texts = [path.read_bytes() for path in sorted((ROOT / "examples").glob("*.yaml"))]
    pieces = [*b"0 1 9 - . e , : [ ] { } ' \" & * ! # ~ null nan 1e99 true <<".split(), b"\n",
              b"\t"]
    for _ in range(1500):
        data = bytearray(rng.choice(texts))
        for _ in range(rng.randint(1, 3)):
            place = rng.randrange(len(data))
            data[place:place + rng.choice([0, 1, 1, 8])] = rng.choice(pieces)
        try:
            scenario = pucch.Scenario.from_dict(document.parse(bytes(data)))
        except ValueError:
            continue
        n_read += 1
        assert pucch.Scenario.from_dict(scenario.to_dict()).to_dict() == scenario.to_dict()
    assert 100 < n_read < 1400
