# SPDX-License-Identifier: GPL-3.0-or-later
"""The Companion descriptors and examples."""

import os
import re
import shutil
import signal
import subprocess
import sys

import pytest
import yaml
from gnuradio import pucch
from gnuradio.pucch import companion

from helpers import ROOT, offline

DESCRIPTORS = {path.name.removeprefix("pucch_").removesuffix(".block.yml"):
               yaml.safe_load(path.read_text()) for path in (ROOT / "grc").glob("*.block.yml")}


def compile_flowgraph(path, folder):
    """grcc exits with 0 on most mistakes, so its words count too."""
    done = subprocess.run([sys.executable, shutil.which("grcc"), "-o", folder, path],
                          capture_output=True, text=True)
    assert done.returncode == 0 and not done.stderr, done.stdout + done.stderr
    assert not re.search("warning|error", done.stdout, re.IGNORECASE), done.stdout
    [script] = folder.glob("*.py")
    return script


def example(name, folder):
    return compile_flowgraph(ROOT / "examples" / f"{name}.grc", folder / name)


def start(script):
    """With an air of its own, so that a class on the same machine is not heard."""
    return subprocess.Popen(offline() + [sys.executable, "-u", script], text=True,
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                            env={**os.environ, "PUCCH_VIRTUAL_AIR": "tests"})


@pytest.mark.parametrize("name", ["loopback", "usrp_loopback"])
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


def test_every_block_has_a_descriptor():
    names = {name for name in pucch.__all__ if isinstance(getattr(pucch, name), type)}
    assert {name for name in names if name.islower()} <= set(DESCRIPTORS)


@pytest.mark.parametrize("name", DESCRIPTORS)
def test_defaults_work_as_dropped(name):
    from mako.template import Template
    descriptor = DESCRIPTORS[name]
    values = {p["id"]: repr(p.get("default", "")) if p["dtype"] in ("string", "file_open")
              else p["default"] for p in descriptor["parameters"]}
    templates = descriptor["templates"]
    code = templates.get("make") or templates["var_make"].split(" = ", 2)[2]
    namespace = {}
    exec(templates["imports"], namespace)
    made = eval(Template(code).render(**values), namespace)
    for callback in templates.get("callbacks", []) if "make" in templates else []:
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
    carrier = pucch.Carrier(standard=kind.rstrip("01234ab"))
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
