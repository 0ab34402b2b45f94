# SPDX-License-Identifier: GPL-3.0-or-later
"""`pucch analyze` from end to end: through sync, on impairments that NumPy adds."""

import json

import numpy as np
import pytest

from helpers import offset, run_pucch

SCENARIO = """
carrier: {n_prb: 15, cell_id: 3}
users: [{name: "<b>ue</b>", resource: {format: 3, start_prb: 1}, uci: {harq_ack: 9}}]
"""


@pytest.fixture(scope="module")
def capture(tmp_path_factory):
    """At an EVM of 3 % and a carrier leakage of -30 dBc, 700 Hz off and cut."""
    folder = tmp_path_factory.mktemp("capture")
    (folder / "s.yaml").write_text(SCENARIO)
    gain = json.loads(run_pucch("tx", folder / "s.yaml", "--output", folder / "sent.npy",
                                "--frequency", 2.4e9, "--json").stdout)["gain"]
    samples = np.load(folder / "sent.npy")
    samples = samples + np.sqrt(1e-3 * np.mean(np.abs(samples) ** 2))
    np.save(folder / "x.npy", offset(np.random.default_rng(0), samples, 3.84e6,
                                     -20 * np.log10(0.03 * gain), 700)[999:])
    return folder


def test_the_figures_are_those_of_the_impairments(capture):
    report = json.loads(run_pucch("analyze", capture / "s.yaml", "--input", capture / "x.npy",
                                  "--frequency", 2.4e9, "--html", capture / "x.html",
                                  "--json").stdout)
    [user] = report["users"]
    assert user["detected"] == 99 and user["cfo_hz"] == pytest.approx(700, abs=3)
    assert user["evm_percent"] == pytest.approx(3, rel=0.1)
    assert user["carrier_leakage_dbc"] == pytest.approx(-30, abs=1)
    page = (capture / "x.html").read_text()
    assert "--sync dmrs" in page and "&lt;b&gt;ue" in page and "<b>ue" not in page


def test_without_a_scenario_there_is_still_a_spectrogram(capture, tmp_path):
    assert "--sample-rate" in run_pucch("analyze", "--input", capture / "x.npy", status=2).stderr
    run_pucch("analyze", "--input", capture / "x.npy", "--sample-rate", 3.84e6, "--html",
              tmp_path / "x.html")
    assert "data:image/png" in (tmp_path / "x.html").read_text()


@pytest.mark.parametrize("has_scenario", [True, False])
def test_a_radio_is_analysed(has_scenario, capture):
    done = run_pucch("analyze", *([capture / "s.yaml"] if has_scenario else
                                  ["--sample-rate", 3.84e6]),
                     "--usrp", "type=virtual,air=private,noise_db=-40", "--frequency", 2.4e9,
                     "--slots", 50, "--json", status=int(has_scenario))
    found = json.loads(done.stdout)["capture"]
    assert found["duration_s"] == pytest.approx(0.05)
    assert found["mean_power_dbfs"] == pytest.approx(-40, abs=0.2)
