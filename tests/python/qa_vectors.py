# SPDX-License-Identifier: GPL-3.0-or-later
"""Interoperability: grids and waveforms that other implementations made."""

import json

import numpy as np
import pytest
from gnuradio import pucch

from helpers import json_lines, receive, run_pucch, through, transmit, vector_cases

WAVEFORM_SETS = ["nr_waveform", "lte_waveform"]
SETS = ["nr_matlab", "nr_generated", "lte_generated", "nr_later/bwp"] + WAVEFORM_SETS


def expected(case):
    return case["uci"] if case["grid"].any() else None


def assert_equal_up_to_scale(ours, theirs):
    scale = np.linalg.norm(theirs) / np.linalg.norm(ours)
    assert np.abs(scale * ours - theirs).max() < 1e-4 * np.abs(theirs).max()


@pytest.mark.parametrize("name", SETS)
def test_array_api_reproduces_and_decodes(name):
    for case in vector_cases(name):
        carrier, resource, slot, uci = (case[key] for key in ("carrier", "resource", "slot", "uci"))
        grid = pucch.modulate(carrier, resource, slot, uci)
        assert np.abs(grid - case["grid"]).max() < 1e-4, case["id"]
        [result] = pucch.Receiver(carrier, [(resource, uci.size)]).detect(case["grid"], slot)
        assert result.uci == expected(case), case["id"]


@pytest.mark.parametrize("name", SETS)
def test_blocks_reproduce_and_decode(name):
    for case in vector_cases(name):
        users = [pucch.User("ue", case["resource"], case["uci"])]
        [grid] = transmit(case["carrier"], users, 1, first_slot=case["slot"])
        assert np.abs(grid - case["grid"]).max() < 1e-4, case["id"]
        [(_, slot, result)] = receive(case["carrier"], users, case["grid"], first_slot=case["slot"])
        assert (slot, result.uci) == (case["slot"], expected(case)), case["id"]


@pytest.mark.parametrize("name", WAVEFORM_SETS)
def test_ofdm_reproduces_waveforms(name):
    for case in vector_cases(name):
        carrier, grid, slot, rate = (case[key] for key in ("carrier", "grid", "slot",
                                                           "sample_rate"))
        assert_equal_up_to_scale(pucch.ofdm_modulate(carrier, grid, slot, rate), case["iq"])
        assert_equal_up_to_scale(pucch.ofdm_demodulate(carrier, case["iq"], slot, rate), grid)
        [samples] = through(pucch.ofdm_modulator(carrier, rate, slot), grid, carrier.n_subcarriers)
        assert_equal_up_to_scale(samples, case["iq"])


@pytest.mark.parametrize("name", WAVEFORM_SETS)
def test_rx_command_decodes_waveforms(name, tmp_path):
    scenario, recording = tmp_path / "scenario.json", tmp_path / "slot.cf32"
    for case in vector_cases(name):
        user = {"resource": case["resource"].to_dict(), "uci": case["uci"].size.to_dict()}
        scenario.write_text(json.dumps({"carrier": case["carrier"].to_dict(), "users": [user],
                                        "sample_rate": case["sample_rate"]}))
        case["iq"].tofile(recording)
        [line] = json_lines(run_pucch("rx", scenario, "--input", recording, "--json",
                                      "--first-slot", case["slot"]))
        assert line["slot"] == case["slot"] and line["detected"]
        assert {key: line[key] for key in case["payload"]} == case["payload"]
