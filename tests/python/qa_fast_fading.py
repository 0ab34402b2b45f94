# SPDX-License-Identifier: GPL-3.0-or-later
"""A phone on a train, whose fading must not pass for something else."""

import pytest
from gnuradio import pucch

from helpers import NR


def error_rate(n_bits, doppler_hz, seed, n_slots, **keys):
    user = pucch.User("u", pucch.Resource(format="3", start_prb=1, **keys), {"csi_part1": n_bits})
    channel = pucch.Channel(profile="TDLA30", doppler_hz=doppler_hz)
    trials, errors, _ = pucch.Simulator(NR, [user], [channel]).run(20, seed, 0, n_slots)[0]["bler"]
    return errors / trials


def test_a_fast_fade_is_no_impulse():
    assert error_rate(100, 700, 0, 3000, additional_dmrs=True) < 0.006


@pytest.mark.parametrize("n_bits, doppler_hz, most", [(100, 700, 0.2), (20, 1000, 0.06)])
def test_a_fast_fade_is_no_frequency_offset(n_bits, doppler_hz, most):
    assert max(error_rate(n_bits, doppler_hz, seed, 300) for seed in range(30)) < most
