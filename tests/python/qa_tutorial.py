# SPDX-License-Identifier: GPL-3.0-or-later
"""The tutorial's figures can be redrawn, and its text says what its code gives."""

from __future__ import annotations

import functools
import pathlib
import re
import subprocess
import sys
from typing import Any

import numpy as np
import pytest
from gnuradio import pucch

from helpers import ROOT

sys.path.append(str(ROOT / "docs"))
import diagrams  # noqa: E402
import draw_figures  # noqa: E402

PAGE = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")
EXAMPLES = {example.image.removesuffix("-plot.png"): example
            for example in draw_figures.read_examples(PAGE)}


@functools.lru_cache
def outcome(step: str, old: str = "", new: str = "") -> draw_figures.Outcome:
    """Runs a step's code, with the change that a reader is invited to make."""
    example = EXAMPLES[step]
    assert old in example.code
    return draw_figures.run(example._replace(code=example.code.replace(old, new)))


def says(words: str) -> bool:
    return words in " ".join(PAGE.split())


def snrs_db_for(step: str, rate: float) -> list[float]:
    """Where each curve of a step's plot first falls below an error rate."""
    found = []
    for line in outcome(step).figure.axes[0].lines:
        snrs_db, rates = line.get_xydata().T
        below = np.flatnonzero(rates < rate)[0]
        pair = [below, below - 1]
        found.append(float(np.interp(np.log(rate), np.log(rates[pair]), snrs_db[pair])))
    return found


def bars(axes: Any) -> Any:
    return np.array([bar.get_height() for bar in axes.patches])


def test_one_command_draws_exactly_the_images_that_are_shown(tmp_path: pathlib.Path) -> None:
    subprocess.run([sys.executable, "-Werror::UserWarning", ROOT / "docs/draw_figures.py",
                    tmp_path], check=True, cwd=tmp_path, timeout=300)
    shown = set(re.findall(r"!\[[^]]+\]\(images/tutorial/([^)]+)\)", PAGE))
    for folder in (tmp_path, ROOT / "docs/images/tutorial"):
        assert {path.name for path in folder.iterdir()} == shown
        assert all(1e3 < path.stat().st_size < 1e5 for path in folder.iterdir())


def test_code_without_a_plot_is_refused() -> None:
    with pytest.raises(ValueError, match="no image"):
        draw_figures.read_examples("```python\nprint(1)\n```\n\nSome words.\n")


@pytest.mark.parametrize("step", EXAMPLES)
def test_a_step_has_a_diagram_then_code_then_its_true_output(step: str) -> None:
    example = EXAMPLES[step]
    assert PAGE.index(f"images/tutorial/{step}.png") < PAGE.index(example.code)
    assert example.code.endswith("plt.show()\n")
    assert outcome(step).printed == example.printed


@pytest.mark.parametrize("term", "PUCCH 3GPP TS LTE NR UCI ACK NACK HARQ SR CSI PUSCH PRB SNR RRC "
                                 "DFT OCC DMRS BLER CRC RNTI AWGN CQI DTX".split())
def test_an_abbreviation_is_spelt_out_where_the_text_first_uses_it(term: str) -> None:
    text = re.sub(r"^(#|!\[).*", "", PAGE, flags=re.M)
    first = re.search(rf"\b{term}s?\b", text)
    assert first and re.search(r"(\(|or\s\*\*)$", text[:first.start()])


def test_the_ack_arrives_under_fifty_times_its_power() -> None:
    sent, received = (outcome("purpose").variables[name] for name in ("sent", "received"))
    assert says("The noise has 50 times its power")
    assert np.var(received - sent) / np.var(sent) == pytest.approx(50, rel=0.05)
    assert outcome("purpose", "harq_ack=[1]", "harq_ack=[0]").printed == "HARQ-ACK bits: [0]\n"
    assert "nothing was heard" in outcome("purpose", "sqrt(50 ", "sqrt(5000 ").printed


def test_the_phones_are_where_the_text_finds_them() -> None:
    used = [set(np.flatnonzero(grid.any(axis=0)) // 12)
            for grid in outcome("grid").variables["slots"]]
    assert used == [{0, 3}, {0, 6, 7}, {0, 3}, {0}]


def test_a_delay_leaks_into_the_next_lower_shift() -> None:
    prompt, late = map(bars, outcome("shifts").figure.axes)
    assert prompt == pytest.approx(np.isin(range(12), [3, 6]).astype(float), abs=1e-5)
    assert says("a fifth of phone A's power into shift 5")
    assert late[5] == pytest.approx(0.2, abs=0.02)
    assert bars(outcome("shifts", "[0, 2]", "[0, 5.6]").figure.axes[1])[5] > 0.99


def test_motion_leaks_into_the_covers_of_one_shift() -> None:
    def squares(axes: Any) -> set[tuple[int, ...]]:
        return set(map(tuple, np.argwhere(axes.images[0].get_array() > -30)))

    still, moving = map(squares, outcome("covers").figure.axes[:2])
    assert still == {(1, 2), (4, 2), (4, 8)}
    assert moving == {(cover, 2) for cover in range(7)} | {(4, 8)}
    assert squares(outcome("covers", "[0, 300]", "[0, 1000]").figure.axes[1]) == {
        (2, 2), (4, 2), (4, 8)}
    assert says(f"300 Hz is what {300 / 3.5e9 * 299792458 * 3.6:.0f} km/h gives")


def test_the_counts_of_places() -> None:
    plain, hopping = pucch.cover_capacity(14, hopping=False), pucch.cover_capacity(14)
    assert says(f"{hopping} covers in place of {plain}, "
                f"and {12 * hopping} places in place of {12 * plain}")


def test_hopping_steepens_the_curve() -> None:
    tenth, hundredth = snrs_db_for("hopping", 0.1), snrs_db_for("hopping", 0.01)
    staying, hopping = np.subtract(hundredth, tenth)
    assert says("ten times fewer errors cost about 10 dB") and abs(staying - 10) < 1
    assert says("nearly twice as steep") and 1.6 < staying / hopping < 2
    assert says("6 to 7 dB lower") and 6 < hundredth[0] - hundredth[1] < 7


def test_more_dmrs_tightens_the_constellation() -> None:
    def worst_angle_deg(axes: Any) -> float:
        points = axes.lines[0].get_xydata() @ [1, 1j]
        return float(np.max(abs(np.angle(-points ** 4, deg=True))) / 4)

    raw, two, four = map(worst_angle_deg, outcome("dmrs").figure.axes)
    assert raw > 42 and 20 < two < 35 and four < 15
    assert says("only 240 bits in place of 288")


def test_what_the_formats_need() -> None:
    need = snrs_db_for("formats", 0.1)
    assert list(np.argsort(need)) == [1, 3, 4, 0, 2]
    assert says("7 to 8 dB less than format 0") and 7 < need[0] - need[1] < 8
    assert says("only about 1 dB more than format 3") and abs(need[4] - need[3] - 1) < 0.5


@pytest.mark.parametrize("name, subcarriers, symbols", [
    ("0", [], []), ("1", range(12), range(0, 14, 2)), ("2", [1, 4, 7, 10], [0]),
    ("3", range(12), [3, 10]), ("4", range(12), [3, 10])])
def test_the_diagram_has_the_dmrs_of_ts_38_211(name: str, subcarriers: Any, symbols: Any) -> None:
    colours = np.array(diagrams.element_colours(pucch.Resource(format=name)))
    assert np.argwhere(colours == diagrams.ORANGE).tolist() == [
        [subcarrier, symbol] for subcarrier in subcarriers for symbol in symbols]


def test_the_neighbours_of_an_lte_channel() -> None:
    first, second = (diagrams.lte_neighbours(2, half) for half in (0, 1))
    assert says(f"between channels {first[0]} and {first[1]} in the first slot, "
                f"and between channels {second[0]} and {second[1]} in the second")


def test_the_threshold_does_not_depend_on_the_level() -> None:
    louder = outcome("detection", "detect_many(received,", "detect_many(1000 * received,")
    assert louder.printed == outcome("detection").printed
    results = louder.variables["results"]
    assert all(result.detected == (result.metric >= 1) for result in results)


def test_the_proposal_leaves_pairs_in_a_block_of_twelve() -> None:
    assert "The proposal: 2 of" in outcome("proposals", "delta_shift=2", "delta_shift=3").printed
