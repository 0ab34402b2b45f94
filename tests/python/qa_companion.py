# SPDX-License-Identifier: GPL-3.0-or-later
"""The Companion descriptors and examples."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys

import pytest
import yaml
from gnuradio import pucch
from gnuradio.pucch import companion, views

from helpers import COMMAND, ROOT, offline, parameters_of

DESCRIPTORS = {path.name.removeprefix("pucch_").removesuffix(".block.yml"):
               yaml.safe_load(path.read_text()) for path in (ROOT / "grc").glob("*.block.yml")}


def compile_flowgraph(path, folder):
    """grcc exits with 0 on most mistakes, so its words count too."""
    done = subprocess.run([sys.executable, shutil.which("grcc"), "-o", folder, path],
                          capture_output=True, text=True)
    assert done.returncode == 0 and not done.stderr, done.stdout + done.stderr
    # Debian 12 lacks Throttle's successor, so the flowgraphs cannot use that.
    words = done.stdout.replace("Warning: The block 'throttle' is deprecated.", "")
    assert not re.search("warning|error", words, re.IGNORECASE), done.stdout
    return folder / (yaml.safe_load(path.read_text())["options"]["parameters"]["id"] + ".py")


def example(name, folder):
    return compile_flowgraph(ROOT / "examples" / f"{name}.grc", folder / name)


def start(*words):
    """With an air of its own, so that a class on the same machine is not heard."""
    return subprocess.Popen(offline() + [sys.executable, "-u", *words], text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            env={**os.environ, "PUCCH_VIRTUAL_AIR": "tests"})


@pytest.mark.parametrize("name", ["loopback", "interference", "usrp_loopback"])
def test_the_loopback_examples_compile_and_decode(name, tmp_path):
    output = start(example(name, tmp_path)).communicate(timeout=120)[0]
    rows = re.findall(r"^ue\d +1000 +(\d+)", output, re.MULTILINE)
    assert len(rows) >= 2 and min(map(int, rows)) > 980, output


def test_the_usrp_examples_hear_each_other(tmp_path):
    scripts = [example(name, tmp_path) for name in ("usrp_tx", "usrp_rx")]
    ends = [start(script) for script in scripts]
    try:
        lines = (line for line, _ in zip(ends[1].stdout, range(5000)))
        assert any("(detected . #t)" in line for line in lines)
    finally:
        for end in ends:
            end.send_signal(signal.SIGKILL)
            end.communicate()


def test_the_cell_example_hears_phones_without_a_beacon(tmp_path):
    scenario = ROOT / "examples/lte_phones.yaml"
    ends = [start(example("lab_cell", tmp_path), "--scenario-file", scenario),
            start(COMMAND[1], "tx", scenario, "--usrp", "type=virtual", "--frequency", "2.45e9",
                  "--sync", "none")]
    try:
        lines = (line for line, _ in zip(ends[0].stdout, range(5000)))
        assert any("(cqi . " in line for line in lines)
    finally:
        for end in ends:
            end.send_signal(signal.SIGKILL)
            end.communicate()


#: For each lab, a place for every slider. All but the last then lose their first user's UCI.
LABS = {
    "lab1_anatomy": dict(shift=11, symbols=4, hop_prb=4, snr_db=-20),
    "lab2_sharing": dict(shift=1, power_db=30, spread_ns=2000, doppler_hz=1000, cover=2,
                         snr_db=-20),
    "lab3_hopping": dict(distance=0, spread_ns=1, snr_db=-20, doppler_hz=200),
    "lab4_dtx": dict(log_false_alarm=-4, snr_db=-20, gain_db=-60, activity=1),
    "lab5_dmrs": dict(doppler_hz=1500, snr_db=-10, bits=200),
    "lab6_over_the_air": dict(offset_khz=2, tx_gain_db=1, amplitude_db=-1),
}


def test_every_example_is_run_here():
    assert {path.stem for path in (ROOT / "examples").rglob("*.grc")} == {
        "loopback", "interference", "usrp_loopback", "usrp_tx", "usrp_rx", "lab_cell", *LABS}


@pytest.mark.parametrize("name", LABS)
def test_a_lab_compiles_decodes_and_follows_its_sliders(name, tmp_path):
    script = compile_flowgraph(ROOT / "examples" / "labs" / f"{name}.grc", tmp_path)
    done = subprocess.run(
        offline() + [sys.executable, ROOT / "bench" / "drive_lab.py", script, "400",
                     json.dumps([{}, LABS[name]]), tmp_path / "shot.png"],
        capture_output=True, text=True, timeout=300,
        env={**os.environ, "QT_QPA_PLATFORM": "offscreen"})
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    before, after = [json.loads(line) for line in done.stdout.splitlines() if line[:1] == "{"]
    assert before["table"] and all(c["received"] > 0.7 * c["sent"] > 0
                                   for c in before["table"].values())
    if "sync" in after:
        assert after["sync"]["cfo_hz"] == pytest.approx(6000, abs=200)
    else:
        assert all(c["received"] < 0.9 * c["sent"] for c in list(after["table"].values())[:1])


def block_class(name):
    return getattr(views if name in views.__all__ else pucch, name)


def test_every_block_has_a_descriptor():
    names = {name for name in pucch.__all__ if isinstance(getattr(pucch, name), type)}
    assert {name for name in names if name.islower()} | {*views.__all__} <= set(DESCRIPTORS)
    assert {descriptor["category"] for descriptor in DESCRIPTORS.values()} == {"[PUCCH]"}


@pytest.mark.parametrize("name", [n for n in DESCRIPTORS if "make" in DESCRIPTORS[n]["templates"]])
def test_a_descriptor_offers_the_parameters_of_its_bindings(name):
    taken = set(parameters_of(block_class(name).__init__)) - {"self"}
    if name == "receiver_chain":
        taken = taken - {"options"} | {"algorithm", "false_alarm", "list_size"}
    if name == "fading_channel":
        with pytest.raises(ValueError) as refusal:  # It lists every key
            pucch.Channel(unknown=0)
        taken = taken - {"channel"} | {*str(refusal.value).split("one of ")[1].split(", ")}
    assert {p["id"] for p in DESCRIPTORS[name]["parameters"]} - {"gui_hint"} == taken


@pytest.mark.parametrize("name", DESCRIPTORS)
def test_defaults_work_as_dropped(name, qt):
    from mako.template import Template
    descriptor = DESCRIPTORS[name]
    values = {p["id"]: repr(p.get("default", "")) if p["dtype"] in ("string", "file_open")
              else p["default"] for p in descriptor["parameters"] if p["id"] != "gui_hint"}
    templates = descriptor["templates"]
    code = templates.get("make") or templates["var_make"].split(" = ", 2)[2]
    namespace = {}
    exec(templates["imports"], namespace)
    made = eval(Template(code).render(**values, id=name, gui_hint=lambda: "# %s"), namespace)
    for callback in templates.get("callbacks", []):
        # Companion puts "self." before any word that is also the name of a variable.
        assert not re.search(r"\w=[^=]", callback)
        if "make" in templates:
            eval("made." + Template(callback).render(**values), {**namespace, "made": made})
    assert all(f"${{{key}" in code for key in values)
    for part in ("Input", "Output", "Parameters"):
        assert f"\n{part}:" in descriptor["documentation"]


@pytest.mark.parametrize("kind", companion.KEYS)
def test_the_resource_dialog_shows_what_the_format_reads(kind):
    dialog = {**{p["id"]: p["default"] for p in DESCRIPTORS["resource"]["parameters"]},
              "kind": kind, **dict(companion.NEEDS.values())}
    shown = {p["id"].removeprefix("lte_") for p in DESCRIPTORS["resource"]["parameters"][1:]
             if not p["hide"].startswith("$") or eval(p["hide"][2:-1], dialog) != "all"}
    assert shown == {*companion.KEYS[kind], *companion.VARIANTS[kind]}


@pytest.mark.parametrize("kind", companion.KEYS)
def test_the_resource_dialog_offers_just_the_variants_that_apply(kind):
    menus = {p["id"]: p["options"] for p in DESCRIPTORS["resource"]["parameters"]
             if p.get("category") == "Variants"}
    assert len(menus) == 14
    carrier = pucch.Carrier(standard=kind.rstrip("012345ab"))
    plain = companion.resource(kind, False, delta_shift=2, n_rb_cqi=1)
    for key, (usual, *others) in menus.items():
        for value in others:
            variants = {key: value,
                        **dict([companion.NEEDS[key]] if key in companion.NEEDS else [])}
            made = companion.resource(kind, False, delta_shift=2, n_rb_cqi=1, **variants)
            assert (made != plain) == (key in companion.VARIANTS[kind])
            if made != plain:
                assert made == plain.replace(variants=variants) and pucch.plan(carrier, made, 0)
            else:
                with pytest.raises(ValueError, match="variants"):
                    pucch.plan(carrier, plain.replace(variants=variants), 0)
