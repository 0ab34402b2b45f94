# SPDX-License-Identifier: GPL-3.0-or-later
"""Interoperability: grids and waveforms that other implementations made."""

import json

import numpy as np
import pytest
from gnuradio import pucch

from helpers import json_lines, receive, run_pucch, through, transmit, vector_cases

WAVEFORM_SETS = ["nr_waveform", "lte_waveform"]
SETS = ["nr_matlab", "nr_generated", "lte_generated", "nr_later", "lte_later"] + WAVEFORM_SETS


def expected(case):
    """Beside a positive SR, channel selection tells only whether a cell has all ACKs."""
    uci = case["uci"]
    if isinstance(case["resource"].n_pucch, list) and uci.sr == [1]:
        cells = np.reshape(uci.harq_ack, (2, -1))
        return pucch.Uci(harq_ack=np.repeat(cells.min(axis=1), cells.shape[1]), sr=[1])
    return uci if case["ports"].any() else None


def on_air(case):
    return np.tensordot([1, 0.6 - 0.8j][:len(case["ports"])], case["ports"], 1).astype(np.complex64)


def assert_equal_up_to_scale(ours, theirs):
    scale = np.linalg.norm(theirs) / np.linalg.norm(ours)
    assert np.abs(scale * ours - theirs).max() < 1e-4 * np.abs(theirs).max()


@pytest.mark.parametrize("name", SETS)
def test_array_api_reproduces_and_decodes(name):
    for case in vector_cases(name):
        carrier, resource, slot, uci = (case[key] for key in ("carrier", "resource", "slot", "uci"))
        for port, grids in enumerate(case["ports"]):
            ours = [pucch.modulate(carrier, resource, slot + i, uci, port)
                    for i in range(len(grids))]
            assert np.abs(ours - grids).max() < 1e-4, case["id"]
        receiver = pucch.Receiver(carrier, [(resource, uci.size)])
        for i, grid in enumerate(on_air(case)):
            [result] = receiver.detect(grid, slot + i)
        assert result.uci == expected(case), case["id"]


@pytest.mark.parametrize("name", SETS)
def test_blocks_reproduce_and_decode(name):
    for case in vector_cases(name):
        users = [pucch.User("ue", case["resource"], case["uci"])]
        carrier, first = case["carrier"], case["slot"]
        for port, grids in enumerate(case["ports"]):
            ours = transmit(carrier, users, len(grids), first_slot=first, port=port)
            assert np.abs(ours - grids).max() < 1e-4, case["id"]
        [(_, slot, result)] = receive(carrier, users, on_air(case), first_slot=first)
        assert (slot, result.uci) == (first + len(grids) - 1, expected(case)), case["id"]


@pytest.mark.parametrize("name", [*WAVEFORM_SETS, "nr_later/scs_480_960"])
def test_ofdm_reproduces_waveforms(name):
    for case in (case for case in vector_cases(name) if "iq" in case):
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
