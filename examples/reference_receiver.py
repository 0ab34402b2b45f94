# SPDX-License-Identifier: GPL-3.0-or-later
"""The receiver in plain NumPy, for one user and a short payload.

It follows the numbered equations of docs/receiver.md, tries every message, and is written to be
read and not to be fast. Run it with: ./run python examples/reference_receiver.py
"""

from __future__ import annotations

import itertools
from typing import Any, NamedTuple

import numpy as np
from gnuradio import pucch
from scipy import integrate, special


class Decision(NamedTuple):
    uci: Any  # The likeliest message, even if it is not detected
    p_value: float
    detected: bool


def messages(size: Any) -> list[Any]:
    counts = size.to_dict()
    return [pucch.Uci(**dict(zip(counts, np.split(np.array(bits), np.cumsum([*counts.values()])))))
            for bits in itertools.product([0, 1], repeat=size.total)]


def channel_modes(carrier: Any, n_symbols: int, n_subcarriers: int, snr: float) -> Any:
    """U of equation (2), with a row for each element and a column for each mode."""
    spacing_hz = 1e3 * carrier.scs_khz
    lag_hz = spacing_hz * np.subtract.outer(np.arange(n_subcarriers), np.arange(n_subcarriers))
    turns = lag_hz * min(0.4e-6, 0.0135 / spacing_hz)
    prefix_turns = lag_hz * 144 / 2048 / spacing_hz
    frequency = (0.985 * np.exp(0.8j * np.pi * turns) / (1 + 2j * np.pi * turns)
                 + 0.015 * np.exp(-0.5j * np.pi * prefix_turns) * np.sinc(1.5 * prefix_turns))

    symbol_s = carrier.slot_duration_s / carrier.symbols_per_slot
    lag_s = symbol_s * np.subtract.outer(np.arange(n_symbols), np.arange(n_symbols))
    turns = lag_s * 220 * np.sqrt(carrier.scs_khz / 15)
    time = 0.99 * special.j0(2 * np.pi * turns) + 0.01 * np.sinc(10 * turns)

    powers, vectors = np.linalg.eigh(snr * np.kron(time, frequency))
    return vectors[:, powers > 0.05] * np.sqrt(powers[powers > 0.05])


def tail(weights: Any, n_elements: int, n_rx: int, share: float) -> float:
    """Equation (7). The sum's characteristic function is a product of those of gamma variables,
    and Gil-Pelaez's integral inverts it."""
    scales = np.append(weights - share, -share)
    shapes = n_rx * np.append(np.ones(len(weights)), n_elements - len(weights))

    def integrand(t: float) -> float:
        return float(np.exp(-np.sum(shapes * np.log(1 - 1j * t * scales))).imag / t)

    integral = integrate.quad(integrand, 0, np.inf, epsabs=1e-11, limit=500)[0]
    return max(float(0.5 + integral / np.pi), 1e-11)


def detect(carrier: Any, resource: Any, size: Any, grids: Any, slot: int,
           false_alarm: float = 0.01, coloured: bool = False) -> Decision:
    """`grids` has the shape (antennas, symbols, subcarriers). With `coloured`, the noise may have
    any covariance across the antennas."""
    n_rx, hops = len(grids), []
    for _, group in itertools.groupby(pucch.plan(carrier, resource, slot).symbols,
                                      lambda symbol: symbol.hop):
        own = list(group)
        hops.append(np.ix_([symbol.symbol for symbol in own],
                           12 * own[0].start_prb + np.arange(12 * own[0].n_prb)))
    received = [np.stack([grid[hop].ravel() for grid in grids], 1) for hop in hops]  # Y of (1)
    n = sum(map(len, received))
    snr = (30 + 8 * size.total) / (n * n_rx)                                         # (3)
    modes = [channel_modes(carrier, rows.size, columns.size, snr) for rows, columns in hops]

    def weigh(uci: Any) -> tuple[float, Any, float, Any]:
        sent = pucch.modulate(carrier, resource, slot, uci)
        explained = total = log_det_m = 0.0
        weights, wilks = [], []
        for hop, y, u in zip(hops, received, modes):
            a = sent[hop].reshape(-1, 1) * u
            m = np.eye(u.shape[1]) + a.conj().T @ a
            s = y.conj().T @ y
            e = y.conj().T @ a @ np.linalg.solve(m, a.conj().T @ y)                  # (4)
            explained, total = explained + e.trace().real, total + s.trace().real
            log_det_m += np.linalg.slogdet(m)[1]
            weights.append(1 - 1 / np.linalg.eigvalsh(m))
            wilks.append(np.linalg.slogdet(s)[1] - np.linalg.slogdet(s - e)[1])
        share = explained / total
        score = -n * n_rx * np.log(1 - share) - n_rx * log_det_m                     # (5)
        if coloured:
            score = np.dot([len(y) for y in received], wilks) - n_rx * log_det_m     # (6)
            c_hops = [len(y) - (n_rx + np.sum(w ** 2)) / 2 for y, w in zip(received, weights)]
            c = n_rx * n - (n_rx * np.sum(np.concatenate(weights) ** 2) + 1) / 2
            share = 1 - np.exp(-np.dot(c_hops, wilks) / c)                           # (8)
        return score, uci, share, np.concatenate(weights)

    _, uci, share, weights = max(map(weigh, messages(size)), key=lambda each: each[0])
    p_value = tail(weights, n, n_rx, share)                                          # (7)
    return Decision(uci, p_value, p_value < false_alarm / 2 ** size.total)           # (9), k = 1


def main() -> None:
    carrier, resource = pucch.Carrier(n_prb=6), pucch.Resource(format="1", second_hop_prb=5)
    uci, rng = pucch.Uci(harq_ack=[1, 0]), np.random.default_rng(0)
    grid = pucch.modulate(carrier, resource, 0, uci)
    noise = rng.standard_normal((2, *grid.shape, 2)).view(complex)[..., 0] / np.sqrt(2)
    for snr_db in (-25, -15, -12):
        print(f"{snr_db} dB:",
              detect(carrier, resource, uci.size, 10 ** (snr_db / 20) * grid + noise, 0))


if __name__ == "__main__":
    main()
