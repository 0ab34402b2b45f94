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

from helpers import COMMAND, ROOT, offline, parameters_of, run_pucch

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


#: For each lab, a place for every slider. All but lab 6 then lose their first user's UCI.
LABS = {
    "../first_flowgraph": dict(snr_db=-20),
    "lab1_anatomy": dict(shift=11, symbols=4, hop_prb=4, snr_db=-20),
    "lab2_sharing": dict(shift=1, power_db=30, spread_ns=2000, doppler_hz=1000, cover=2,
                         snr_db=-20),
    "lab3_hopping": dict(distance=0, spread_ns=1, snr_db=-20, doppler_hz=200),
    "lab4_dtx": dict(log_false_alarm=-4, snr_db=-20, gain_db=-60, activity=1),
    "lab5_dmrs": dict(doppler_hz=1500, snr_db=-10, bits=200),
    "lab6_over_the_air": dict(offset_khz=2, tx_gain_db=1, amplitude_db=-1),
    "lab7_lte": dict(strong_channel=13, weak_channel=1, strong_db=30, doppler_hz=1000,
                     remapping="standard", allocation="BAC"),
    "lab8_interference": dict(snr_db=-15, interferer_level=40, second_gain=5, second_noise=5),
}


def test_every_example_is_run_here():
    assert {path.stem for path in (ROOT / "examples").rglob("*.grc")} == {
        "loopback", "interference", "usrp_loopback", "usrp_tx", "usrp_rx", "lab_cell", "send_text",
        "play_recording", "lab9_cell", *(name.removeprefix("../") for name in LABS)}


def run_with_qt(*words):
    done = subprocess.run(offline() + [sys.executable, *words], capture_output=True, text=True,
                          timeout=300, env={**os.environ, "QT_QPA_PLATFORM": "offscreen"})
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines() if line[:1] == "{"]


def drive(name, folder, steps, *more):
    """What the tables say after each step. The window has to fit a screen of 1366x768."""
    script = compile_flowgraph(ROOT / "examples" / "labs" / f"{name}.grc", folder)
    found = run_with_qt(ROOT / "bench" / "drive_lab.py", script, "400", json.dumps(steps),
                        folder / "shot.png", *more)
    assert all(step["fits"] for step in found)
    return [{**step, "table": step.get("table") or step["table_two"]} for step in found]


@pytest.mark.parametrize("name, steps", [("../play_recording", [{}]),
                                         ("lab9_cell", [{"noise_db": 30, "log_false_alarm": -5}])])
def test_a_recording_of_the_imported_cell_plays_into_the_views(name, steps, tmp_path):
    scenario, recording = tmp_path / "cell.yaml", tmp_path / "cell.sigmf-data"
    run_pucch("import", ROOT / "examples/cell.log", "--cell-id", "1", "--rnti", "0x4601",
              "--output", scenario)
    run_pucch("tx", scenario, "--output", recording, "--slots", "200")
    [found] = drive(name, tmp_path, steps, recording)
    assert found["sync"]["locked"] and found["table"]["ue1"]["recent_snr_db"] > 20


#: Runs a compiled flowgraph. `wait()` turns Qt's loop until something is true.
WINDOW = """
import json, runpy, sys, time
from PyQt5 import QtWidgets, QtTest, QtCore
from gnuradio.pucch.views.window import Banner
application = QtWidgets.QApplication([])
graph = runpy.run_path(sys.argv[1])[sys.argv[1].rpartition("/")[2][:-3]]()
graph.show(), graph.start()
def wait(until):
    deadline = time.monotonic() + 60
    while not until() and time.monotonic() < deadline:
        QtTest.QTest.qWait(50)
def move(slider, value):
    getattr(graph, f"_{slider}_win").d_widget.counter.setValue(value)
    Banner.of(graph).refresh()
    print(json.dumps({"banner": Banner.of(graph).text()}))
exec(sys.argv[2])
graph.stop(), graph.wait()
"""


def test_typed_text_arrives_through_the_virtual_usrp(tmp_path):
    assert run_with_qt("-c", WINDOW, example("send_text", tmp_path), """
wait(lambda: graph.receiver.sync.status().locked)
graph.console.line.setText("Gr\\xfc\\xdfe over PUCCH")
QtTest.QTest.keyClick(graph.console.line, QtCore.Qt.Key_Return)
wait(lambda: "\\n" in graph.console.received.toPlainText())
print(json.dumps({"text": graph.console.received.toPlainText()}))
""") == [{"text": "Gr\xfc\xdfe over PUCCH\n"}]


def test_the_window_says_for_as_long_as_a_slider_is_not_in_effect(tmp_path):
    lab = yaml.safe_load((ROOT / "examples/labs/lab1_anatomy.grc").read_text())
    fields = {block["name"]: block["parameters"] for block in lab["blocks"]}
    fields["ack_resource"].update(occ_index="shift", initial_cyclic_shift="0")
    fields["carrier"]["cell_id"] = "hop_prb"
    (tmp_path / "lab.grc").write_text(yaml.safe_dump(lab))
    banners = [found["banner"] for found in run_with_qt(
        "-c", WINDOW, compile_flowgraph(tmp_path / "lab.grc", tmp_path),
        "move('symbols', 6); move('snr_db', 3); move('shift', 0); move('hop_prb', 4);"
        "move('hop_prb', 5); assert graph.ack.resource.n_symbols == 6")]
    assert re.match("The value 6 of 'symbols' is not in effect.*occ_index = 2", banners[0])
    assert banners[1:3] == [banners[0], ""]
    assert banners[3].startswith("The field Carrier cannot change") and banners[4] == ""


@pytest.mark.parametrize("name", LABS)
def test_a_lab_compiles_decodes_and_follows_its_sliders(name, tmp_path):
    before, after = drive(name, tmp_path, [{}, LABS[name]])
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
        taken = taken - {"options"} | {"algorithm", "false_alarm", "list_size", "packed",
                                       "detections_only"}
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


@pytest.mark.parametrize("name", DESCRIPTORS)
def test_every_field_is_explained_and_either_follows_a_slider_or_says_that_it_cannot(name):
    descriptor = DESCRIPTORS[name]
    callbacks = " ".join(descriptor["templates"]["callbacks"])
    for field in descriptor["parameters"]:
        assert field["label"].split(" (")[0] in descriptor["documentation"]
        assert field["dtype"] in ("enum", "gui_hint") or "${" + field["id"] in callbacks
    assert "\nWhile running:" in descriptor["documentation"]
