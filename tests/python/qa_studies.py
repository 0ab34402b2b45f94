# SPDX-License-Identifier: GPL-3.0-or-later
"""pucch study, and how its verdicts follow from figures."""

import csv
import json

import pytest
from gnuradio.pucch.simulation import Interval
from gnuradio.pucch.studies import STUDIES, report
from matplotlib import image

from helpers import run_pucch


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    folder = tmp_path_factory.mktemp("studies")
    done = run_pucch("study", "all", "--quick", "--output", folder, "--json")
    return folder, {study["study"]: {claim["claim"]: claim for claim in study["claims"]}
                    for study in json.loads(done.stdout)["studies"]}


@pytest.mark.parametrize("low, high, is_above, is_within", [
    (0.1, 0.4, report.HOLDS, report.HOLDS), (-0.1, 0.4, report.CLOSE, report.HOLDS),
    (0.4, 0.6, report.HOLDS, report.CLOSE), (-0.9, -0.6, report.FAILS, report.FAILS),
    (0.6, 0.9, report.HOLDS, report.FAILS)])
def test_verdicts(low, high, is_above, is_within):
    figure = Interval((low + high) / 2, low, high)
    assert (report.above(figure, 0), report.within(figure, 0.5)) == (is_above, is_within)
    assert report.all_of([is_above, report.CLOSE]) != report.HOLDS


def test_list_names_the_five():
    assert [line.split()[0] for line in run_pucch("study", "list").stdout.splitlines()[1:]] == [
        "format1", "format34", "cover-allocation", "slot-remapping", "group-hopping"]


@pytest.mark.parametrize("name", STUDIES)
def test_each_study_writes_a_report_a_table_and_a_plot(name, quick):
    folder, claims = quick
    text = (folder / f"{name}.md").read_text()
    assert all(f"## {key}: {claim['verdict']}" in text for key, claim in claims[name].items())
    rows = csv.DictReader((folder / f"{name}.csv").open())
    assert {row["claim"] for row in rows} == set(claims[name])
    assert image.imread(folder / f"{name}.png").std() > 0.05
    assert "--force" in run_pucch("study", name, "--output", folder, status=2).stderr


def test_the_hit_shares_and_the_ranking_are_reproduced(quick):
    claims = quick[1]
    for name, key in [("group-hopping", "table"), ("group-hopping", "gold"),
                      ("cover-allocation", "a"),
                      ("format1", "b"), ("format34", "b"), ("format34", "e")]:
        assert claims[name][key]["verdict"] == report.HOLDS
    assert claims["slot-remapping"]["pairs, none"]["verdict"] == report.FAILS
