# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual as a site, built as ./run docs builds it."""

import re
import subprocess
import sys
import urllib.parse

import pytest
from gnuradio import pucch

from helpers import ROOT, offline

for module in ("sphinx", "myst_parser", "furo", "sphinx_copybutton"):
    pytest.importorskip(module)


def build(folder):
    return subprocess.run([*offline(), sys.executable, ROOT / "docs/website/build.py", folder],
                          capture_output=True, text=True)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("html")
    done = build(folder)
    assert done.returncode == 0, done.stderr
    return folder


@pytest.fixture(scope="module")
def pages(site):
    return {path: path.read_text(encoding="utf-8") for path in site.rglob("*.html")}


def test_the_front_page_is_the_readme_and_leads_to_every_page(site, pages):
    front = pages[site / "index.html"]
    assert "./run" in front and f"gr-pucch {pucch.__version__}" in front
    for page in [*ROOT.glob("docs/*.md"), *ROOT.glob("examples/labs/lab*.md")]:
        assert f'href="{page.relative_to(ROOT).with_suffix(".html")}"' in front


def test_the_search_finds_keys_and_names(site):
    index = (site / "searchindex.js").read_text(encoding="utf-8")
    for word in ("second_hop_prb", "secondhopprb", "detect_many", "lab1_anatomy"):
        assert word in index


def test_the_reference_has_every_public_name_with_its_keys_and_defaults(site, pages):
    reference = "".join(text for path, text in pages.items() if path.parent.name == "reference")
    for name in [*pucch.__all__, "views.grid_view", "recordings.describe", "analysis.analyze"]:
        assert f'id="gnuradio.pucch.{name}"' in reference
    words = re.sub(r"<[^>]*>", "", reference)
    assert "initial_cyclic_shift" in words and "(self: " not in words
    assert "The OFDM symbols of a slot: 14, or 12" in words
    assert "Receiver(carrier, users, false_alarm=0.01, list_size=8," in words


def test_the_answers_are_not_in_it(site, pages):
    assert not list(site.rglob("instructor*"))
    assert "labs/instructor\"" not in (site / "searchindex.js").read_text(encoding="utf-8")
    assert not [path for path, text in pages.items() if re.search(r'href="[^"]*instructor\.', text)]


def test_every_link_and_image_is_there_and_nothing_is_loaded_from_a_network(pages):
    for path, text in pages.items():
        for tag, address in re.findall(r'<(a|img|link|script) [^>]*?(?:href|src)="([^"]*)"', text):
            parts = urllib.parse.urlsplit(address)
            if parts.scheme or parts.netloc:
                assert tag == "a", (path, address)
            else:
                assert (path.parent / urllib.parse.unquote(parts.path)).exists(), (path, address)


def test_a_folder_that_is_no_site_is_not_replaced(tmp_path):
    (tmp_path / "notes.txt").touch()
    assert "left as it is" in build(tmp_path).stderr and (tmp_path / "notes.txt").exists()
