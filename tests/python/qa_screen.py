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
    "2, 22 bits": (dict(format=2, n_symbols=2, n_prb=4), 22, 2, 0.5),
    "3, 8 bits": (dict(format=3, second_hop_prb=3), 8, -5, 0.8),
    "3, 16 bits": (dict(format=3, additional_dmrs=True), 16, -3, 0.4),
    "4, 22 bits": (dict(format=4), 22, -1, 0.5),
}
each_case = pytest.mark.parametrize("keys, n_bits, snr_db, share", CASES.values(), ids=CASES)


def results_of(resource, size, grids):
    receiver = pucch.Receiver(CARRIER, [(resource, size)])
    return [result for [result] in receiver.detect_many(grids, range(len(grids)))]


@each_case
def test_most_empty_occasions_are_not_searched(keys, n_bits, snr_db, share):
    grids = noise(np.random.default_rng(0), 1000, 2, *shape_of(CARRIER))
    results = results_of(pucch.Resource(**keys), pucch.UciSize(harq_ack=n_bits), grids)
    ended = [result for result in results[WARM_UP:] if result.metric == 0]
    assert len(ended) > share * (len(results) - WARM_UP)
    assert not any(result.detected for result in ended)
    assert np.median([result.snr_db for result in ended]) < snr_db - 6


def errors_and_losses(keys, n_bits, gains, rng):
    """All errors, and those of them that a search would have got right. A receiver that has just
    been reset knows no noise, and so searches every occasion."""
    resource, size = pucch.Resource(**keys), pucch.UciSize(harq_ack=n_bits)
    sent, grids = looped_traffic(rng, CARRIER, resource, size, len(gains))
    grids = gains * grids + noise(rng, *gains.shape[:2], *shape_of(CARRIER))
    results = results_of(resource, size, grids)
    searcher, n_lost = pucch.Receiver(CARRIER, [(resource, size)]), 0
    for slot in (slot for slot, result in enumerate(results) if result.metric == 0):
        searcher.reset()
        [result] = searcher.detect(grids[slot], slot)
        assert result.metric > 0
        n_lost += result.uci == sent[slot]
    return sum(result.uci != uci for result, uci in zip(results, sent)), n_lost


@each_case
def test_what_is_not_searched_could_hardly_have_been_decoded(keys, n_bits, snr_db, share):
    rng = np.random.default_rng(1)
    gains = np.float32(10 ** (snr_db / 20)) * fading(rng, CARRIER, "TDLC300", 100, 6000, 2)
    n_errors, n_lost = errors_and_losses(keys, n_bits, gains, rng)
    assert n_errors > 100 and n_lost <= 0.02 * n_errors


def test_little_is_lost_even_where_every_occasion_is_at_the_edge_of_decoding():
    """Few bits in few dimensions are decoded from the least energy."""
    gains = np.full((2000, 1, 1, 1), 10 ** (-9 / 20), np.float32)
    n_errors, n_lost = errors_and_losses(dict(format=4, pi2bpsk=True, occ_length=4), 12, gains,
                                         np.random.default_rng(2))
    assert n_errors > 300 and n_lost <= 0.04 * n_errors
