# SPDX-License-Identifier: GPL-3.0-or-later
"""Empty occasions end before their search, and next to no message is lost by that."""

import numpy as np
import pytest
from gnuradio import pucch

from helpers import fading, looped_traffic, noise, shape_of

CARRIER = pucch.Carrier(n_prb=4, cell_id=1)
WARM_UP = 100
#: The resource, its bits, an SNR for a few per cent of errors, and the share that must end early.
CASES = {
    "2, 4 bits": (dict(format=2, n_symbols=1, n_prb=4), 4, 0, 0.8),
    "2, 22 bits": (dict(format=2, n_symbols=2, n_prb=4), 22, 2, 0.8),
    "3, 8 bits": (dict(format=3, second_hop_prb=3), 8, -5, 0.8),
    "3, 16 bits": (dict(format=3, additional_dmrs=True), 16, -2, 0.6),
    "4, 22 bits": (dict(format=4), 22, 0, 0.8),
}
pytestmark = pytest.mark.parametrize("keys, n_bits, snr_db, share", CASES.values(), ids=CASES)


def results_of(resource, size, grids):
    receiver = pucch.Receiver(CARRIER, [(resource, size)])
    return [result for [result] in receiver.detect_many(grids, range(len(grids)))]


def test_most_empty_occasions_are_not_searched(keys, n_bits, snr_db, share):
    grids = noise(np.random.default_rng(0), 1000, 2, *shape_of(CARRIER))
    results = results_of(pucch.Resource(**keys), pucch.UciSize(harq_ack=n_bits), grids)
    ended = [result for result in results[WARM_UP:] if result.metric == 0]
    assert len(ended) > share * (len(results) - WARM_UP)
    assert not any(result.detected for result in ended)
    assert np.median([result.snr_db for result in ended]) < snr_db - 6


def test_what_is_not_searched_could_hardly_have_been_decoded(keys, n_bits, snr_db, share):
    """A receiver that has just been reset knows no noise, and so searches every occasion."""
    rng, n = np.random.default_rng(1), 6000
    resource, size = pucch.Resource(**keys), pucch.UciSize(harq_ack=n_bits)
    sent, grids = looped_traffic(rng, CARRIER, resource, size, n)
    grids = (np.float32(10 ** (snr_db / 20)) * fading(rng, CARRIER, "TDLC300", 100, n, 2) * grids
             + noise(rng, n, 2, *shape_of(CARRIER)))
    results = results_of(resource, size, grids)
    n_errors = sum(result.uci != uci for result, uci in zip(results, sent))
    searcher, n_lost = pucch.Receiver(CARRIER, [(resource, size)]), 0
    for slot in (slot for slot, result in enumerate(results) if result.metric == 0):
        searcher.reset()
        [result] = searcher.detect(grids[slot], slot)
        assert result.metric > 0
        n_lost += result.uci == sent[slot]
    assert n_errors > 100 and n_lost <= 0.02 * n_errors
