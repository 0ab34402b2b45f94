# SPDX-License-Identifier: GPL-3.0-or-later
"""The best fit of timing, frequency and carrier leakage, before the FFT (annex F.4).

In one measurement interval, on antenna r and in hop h,

    y_r(n) = (g_rh x(n - d) + c_r) exp(j 2 pi f n) + b_r + error,

where x is the ideal signal, d the delay, f the frequency error, c the carrier leakage and b the
receiver's own DC. For given d and f, least squares gives g, c and b. Newton's method then moves d
and f towards the peak of the correlation with x, starting from the detector's estimates.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Sequence

import numpy as np
from numpy.typing import NDArray

from .demodulator import Complex, Demodulator, Windows, phasor
from .transmissions import Hop, Transmission

_MOST_STEPS = 12
# A step is measured by the RMS phase that it corrects. This much would be an EVM of 0.03 %.
_SETTLED_RAD = 3e-4
_LARGEST_STEP_RAD = 0.5  # Within the correlation's main lobe
# The two tones are one if their phases part by less than about a thousandth of a turn.
_SAME_TONE = 1e-6
# They are told apart once they part by half a turn, where their correlation is down to 0.64.
_SEPARABLE_TURNS = 0.5


@dataclass(frozen=True)
class Fit:
    delay: float  # Samples
    frequency: float  # Turns a sample
    tones: Complex  # (2, n_rx): c and b
    leakage_power: float  # In a sample, and on average over the antennas
    whole_delay: int  # What the windows were moved by


def _tones(windows: Windows, rotation: Complex) -> Complex:
    """The leakage and the receiver's DC in windows that `rotation` has been applied to."""
    return np.stack([windows.constant, windows.constant * rotation])


def _ideal_windows(demodulator: Demodulator, hops: Sequence[Hop], ideal: NDArray[np.complex64],
                   advance: float) -> tuple[Complex, Complex, float]:
    """x; x with each subcarrier weighted by its distance from its hop's mean; and that distance's
    variance."""
    n_symbols = sum(len(hop.symbols) for hop in hops)
    bins = np.zeros((2, n_symbols, demodulator.size), np.complex128)
    first = 0
    for hop in hops:
        k = demodulator.subcarriers[hop.subcarriers]
        values = ideal[hop.elements] * phasor(-k * advance / demodulator.size)
        mean = np.average(k, weights=np.sum(np.abs(values) ** 2, axis=0))
        bins[:, first:first + len(values), k] = values, values * (k - mean)
        first += len(values)
    x, weighted = np.fft.ifft(bins)
    return x, weighted, np.vdot(weighted, weighted).real / np.vdot(x, x).real


def _newton_step(correlations: Complex, moments: Complex, variance: float) -> tuple[float, float]:
    """The slope s, in radians a unit of u, that makes |sum z exp(-j s u)|² largest, from sum z and
    sum z u about u's mean. Also the RMS phase that it amounts to."""
    power = np.vdot(correlations, correlations).real
    rad = np.vdot(correlations, moments).imag / power / variance ** 0.5 if power > 0 else 0.0
    rad = float(np.clip(rad, -_LARGEST_STEP_RAD, _LARGEST_STEP_RAD))
    return rad / variance ** 0.5, abs(rad)


def best_fit(demodulator: Demodulator, sent: Transmission, hops: Sequence[Hop],
             ideal: NDArray[np.complex64]) -> Fit | None:
    """None if a sample is missing or is not finite."""
    rate, size, result = demodulator.capture.sample_rate, demodulator.size, sent.detection.result
    delay, frequency = result.timing_offset_s * rate, (sent.detection.cfo_hz + result.cfo_hz) / rate
    symbols = [symbol for hop in hops for symbol in hop.symbols]
    in_hop = np.array([[symbol in hop.symbols for symbol in symbols] for hop in hops], float)
    whole = None
    for _ in range(_MOST_STEPS):
        if whole is None or abs(delay - whole) > 0.6:  # Not 0.5, where it would move to and fro
            whole = round(delay)
            windows = demodulator.windows(sent.slot, sent.start + whole, symbols,
                                          demodulator.centre)
            if not np.isfinite(windows.samples).all():
                return None
            hop_starts = in_hop.T @ (in_hop @ windows.firsts / in_hop.sum(axis=1))
            times = (windows.firsts - hop_starts)[:, None] + np.arange(size) - (size - 1) / 2
        x, weighted, k_variance = _ideal_windows(demodulator, hops, ideal,
                                                 demodulator.centre + delay - whole)
        rotation = windows.rotation(-frequency)
        y = (windows.samples * rotation).reshape(-1, x.size)
        tones = _tones(windows, rotation).reshape(2, -1)
        unit = x * (x.size / np.vdot(x, x).real) ** 0.5  # As strong as a tone, for the solver
        basis = np.concatenate([tones, (in_hop[:, :, None] * unit).reshape(len(hops), -1)])
        adjoint = basis.conj()
        amplitudes = np.linalg.lstsq(adjoint @ basis.T, adjoint @ y.T, _SAME_TONE)[0][:2]
        spurs = amplitudes.T @ tones
        signal = (y - spurs).reshape(-1, *x.shape)

        def correlate(reference: Complex) -> Complex:
            return np.asarray(np.einsum("rln,ln->rl", signal, reference.conj()) @ in_hop.T)

        # Time is counted from each hop's centre of energy, so that f does not move the gains.
        energy = np.abs(x) ** 2
        centres = in_hop @ np.sum(energy * times, axis=1) / (in_hop @ np.sum(energy, axis=1))
        centred = times - (in_hop.T @ centres)[:, None]
        peak = correlate(x)
        over_time, turned = _newton_step(peak, correlate(x * centred),
                                         np.sum(energy * centred ** 2) / np.sum(energy))
        over_frequency, moved = _newton_step(peak, correlate(weighted), k_variance)

        is_separable = abs(frequency) * (np.ptp(windows.firsts) + size) >= _SEPARABLE_TURNS
        leakage = amplitudes[0] if is_separable else spurs @ adjoint[0] / x.size
        fit = Fit(delay, frequency, amplitudes, float(np.mean(np.abs(leakage) ** 2)), whole)
        if max(turned, moved) < _SETTLED_RAD:
            break
        frequency += over_time / (2 * np.pi)
        delay -= over_frequency * size / (2 * np.pi)
    return fit


def corrected_grid(demodulator: Demodulator, sent: Transmission, symbols: Sequence[int], fit: Fit,
                   advance: int) -> Complex:
    """(n_rx, symbols, subcarriers), with the fitted delay, frequency error and tones removed."""
    windows = demodulator.windows(sent.slot, sent.start + fit.whole_delay, symbols, advance)
    rotation = windows.rotation(-fit.frequency)
    samples = windows.samples * rotation - np.tensordot(fit.tones.T, _tones(windows, rotation), 1)
    return demodulator.transform(samples, advance + fit.delay - fit.whole_delay)
