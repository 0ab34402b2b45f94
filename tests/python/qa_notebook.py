# SPDX-License-Identifier: GPL-3.0-or-later
"""What IPython's display formatter makes of our values, and of others."""

import subprocess
import sys

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch import notebook, pages

CARRIER, RESOURCE = pucch.Carrier(n_prb=6), pucch.Resource(format=1, second_hop_prb=5)
GRID = pucch.modulate(CARRIER, RESOURCE, 0, pucch.Uci(harq_ack=[1, 0]))


@pytest.fixture
def shell(tmp_path, monkeypatch):
    shells = pytest.importorskip("IPython.core.interactiveshell").InteractiveShell
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # The shell replaces it
    from traitlets.config import Config
    yield shells.instance(config=Config(HistoryManager={"enabled": False}))
    shells.clear_instance()


def html_of(shell, value):
    notebook.register()
    shown, _ = shell.display_formatter.format(value)
    assert "text/plain" in shown
    return shown.get("text/html")


def test_plans_results_and_grids_are_shown(shell):
    plan = html_of(shell, pucch.plan(CARRIER, RESOURCE, 0))
    assert plan.count("<tr") == 15 and "<img" in plan and "DMRS" in plan
    receiver = pucch.Receiver(CARRIER, [(RESOURCE, pucch.UciSize(harq_ack=2))])
    slots = receiver.detect_many(np.array([GRID, 0 * GRID] * 30)[:, None], [0] * 60)
    assert "harq_ack = 10" in html_of(shell, slots[0][0]) == html_of(shell, slots[0])
    batch = html_of(shell, slots)
    assert "<img" in batch and "DTX" in batch and "first 40 of 60" in batch
    heard = pucch.ofdm_demodulate(CARRIER, [pucch.ofdm_modulate(CARRIER, GRID, 0)] * 2, 0)
    assert type(heard) is np.ndarray and "<img" in html_of(shell, heard)
    assert "<img" in html_of(shell, GRID)


@pytest.mark.parametrize("value", [[], [[]], [1], [[1]], ["a"], [GRID], GRID[0], GRID[:3],
                                   abs(GRID), GRID[:, :0], np.array(1j, np.complex64)],
                         ids=lambda value: str(np.shape(value)))
def test_other_values_are_left_alone(shell, value, capsys):
    assert html_of(shell, value) is None and capsys.readouterr() == ("", "")


def test_what_showed_a_list_or_an_array_before_still_does(shell):
    class Own(np.ndarray):
        def _repr_html_(self):
            return "own"

    shell.display_formatter.formatters["text/html"].for_type(list, lambda _: "earlier")
    assert html_of(shell, [1]) == html_of(shell, [2]) == "earlier"
    assert html_of(shell, GRID.view(Own)) == "own"


def test_text_is_escaped():
    assert "<b>" not in pages.table(["<b>"], [(["<b>"], '"><b>')])


def test_importing_is_enough_and_loads_nothing_for_it():
    subprocess.run([sys.executable, "-c", """
import sys
from gnuradio import pucch
assert pucch.Plan._repr_html_ and pucch.Result._repr_html_
assert not {"IPython", "matplotlib", "gnuradio.pucch.displays"} & set(sys.modules)"""], check=True)
