# SPDX-License-Identifier: GPL-3.0-or-later
"""The examples and links of the README, the manual and the handouts."""

import os
import re
import shlex
import subprocess
import sys

import pytest
from gnuradio import pucch
from gnuradio.pucch import cli

from helpers import ROOT, offline, run_pucch

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")),
         *sorted((ROOT / "examples").rglob("*.md"))]
# Without a window, plt.show() warns, in words that depend on Matplotlib's version.
WARNINGS = ["-Werror::UserWarning", "-Wignore:Matplotlib is currently using agg",
            "-Wignore:FigureCanvasAgg is non-interactive"]


def examples(language):
    return [pytest.param(code, id=page.name) for page in PAGES
            for code in re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.M | re.S)]


@pytest.mark.parametrize("code", examples("python"))
def test_python_runs(code, tmp_path):
    subprocess.run(offline() + [sys.executable, *WARNINGS, "-c", code], check=True, cwd=tmp_path,
                   env={**os.environ, "MPLBACKEND": "agg"}, timeout=120)


@pytest.mark.parametrize("code", examples("yaml"))
def test_scenarios_load(code, tmp_path):
    (tmp_path / "s.yaml").write_text(code)
    assert pucch.load_scenario(tmp_path / "s.yaml").users


@pytest.mark.parametrize("code", examples("cpp"))
def test_cpp_is_from_the_example_that_is_built(code):
    example = (ROOT / "examples/cpp/round_trip.cc").read_text()
    assert " ".join(code.split()) in " ".join(example.split())


@pytest.mark.parametrize("code", examples("sh"))
def test_commands_parse_and_run_unless_they_need_a_radio_or_minutes(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    is_runnable = True
    for line in code.replace("\\\n", "").splitlines():
        words = shlex.split(line, comments=True)
        if words[:1] in (["./run"], ["pucch"]) and words[1] in cli.COMMANDS:
            args = cli.make_parser().parse_args(words[1:])
            usrp = getattr(args, "usrp", None)
            is_runnable &= usrp is None or (usrp, args.command) == ("type=virtual", "loopback")
            if is_runnable and getattr(args, "quick", True) and not getattr(args, "scheduler", ""):
                run_pucch(*words[1:])
        elif words[:1] == ["./run"]:
            assert f"./run {words[1]}" in (ROOT / "run").read_text()
            assert all((ROOT / word).exists() for word in words if word.startswith("examples/"))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
