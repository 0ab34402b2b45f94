# SPDX-License-Identifier: GPL-3.0-or-later
"""The C++ receiver decides as the plain one in examples/ does."""
import runpy

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch import Resource, UciSize

from helpers import LTE, NR, ROOT, fading, noise, traffic

reference = runpy.run_path(str(ROOT / "examples/reference_receiver.py"))["detect"]

N_SLOTS = 100
CASES = {
    "nr 0": (NR, Resource(format="0", n_symbols=2, second_hop_prb=5), UciSize(harq_ack=2), -3),
    "nr 1": (NR, Resource(format="1", second_hop_prb=5), UciSize(harq_ack=2), -12),
    "nr 2": (NR, Resource(format="2", n_prb=4), UciSize(harq_ack=4), -5),
    "nr 3": (NR, Resource(format="3", n_symbols=8, second_hop_prb=5), UciSize(harq_ack=3), -9),
    "lte 2": (LTE, Resource(format="2", n_rb_cqi=1), UciSize(csi_part1=4), -11),
}


def compare(name, n_rx, interferer=0):
    """Both receivers' results where about half are detected. Ours starts afresh in each slot."""
    carrier, resource, size, snr_db = CASES[name]
    rng = np.random.default_rng(0)
    grids = traffic(rng, carrier, resource, size, N_SLOTS)[1]
    grids = grids * 10 ** (snr_db / 20) * fading(rng, carrier, "TDLC300", 100, N_SLOTS, n_rx)
    grids += noise(rng, *grids.shape)
    grids += interferer * noise(rng, N_SLOTS, n_rx, 1, 1) * noise(rng, *grids[:, :1].shape)
    return [(pucch.Receiver(carrier, [(resource, size)]).detect(grid, slot)[0],
             reference(carrier, resource, size, grid, slot, coloured=interferer > 0))
            for slot, grid in enumerate(grids)]


@pytest.mark.parametrize("name", CASES)
def test_the_bits_the_detections_and_the_p_values_agree(name):
    pairs = compare(name, 2)
    assert 20 < sum(ours.detected for ours, _ in pairs) < 90
    assert sum(ours.detected and ours.uci != plain.uci for ours, plain in pairs) <= 2
    # The plain receiver's union bound is a little stricter.
    assert sum(plain.detected and not ours.detected for ours, plain in pairs) <= 3
    assert sum(ours.detected and not plain.detected for ours, plain in pairs) <= 8

    # The metric is the logarithm of the p-value over that of the threshold.
    levels = [np.log(plain.p_value) / ours.metric for ours, plain in pairs
              if 1e-7 < plain.p_value < 1e-2]
    assert np.median(levels) == pytest.approx(np.log(0.01 / 2 ** CASES[name][2].total), rel=0.08)
    assert np.mean(np.abs(levels / np.median(levels) - 1) < 0.1) > 0.9


@pytest.mark.parametrize("name", ["nr 1", "nr 3"])
def test_they_agree_beside_an_interferer(name):
    pairs = compare(name, 4, interferer=5)
    assert sum(ours.detected for ours, _ in pairs) > 40
    assert sum(ours.detected and ours.uci != plain.uci for ours, plain in pairs) <= 2
    assert sum(ours.detected != plain.detected for ours, plain in pairs) <= 12
