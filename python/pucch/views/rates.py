# SPDX-License-Identifier: GPL-3.0-or-later
"""The figures of the user table, from an error counter's counts."""

from __future__ import annotations

import time
from typing import Any

import numpy as np

from ..pucch_python import UserCounts
from ..simulation.statistics import Interval, Tally

# Without a transmitter the SNR is that of the detections, which leaves out the weak occasions.
_MOST_DTX = 0.1
# Where nearly all is missed, the estimate is that of the noise which the receiver has matched.
_MOST_MISSED = 0.9


class RunningRate:
    """A rate whose interval allows for errors that come in bursts, as they do in a fade.

    What is added between two looks is a batch. The batches' scatter, over what independent errors
    would give, is the factor by which the trials count for less.
    """

    def __init__(self) -> None:
        self._seen = np.zeros(2)  # Errors and trials
        self._products = np.zeros((2, 2))
        self._n_batches = 0

    def update(self, errors: int, trials: int) -> Interval | None:
        """From the counts so far. None without trials."""
        if errors < self._seen[0] or trials < self._seen[1]:  # They were reset
            self._seen, self._products, self._n_batches = np.zeros(2), np.zeros((2, 2)), 0
        batch = np.array([errors, trials]) - self._seen
        self._seen += batch
        self._products += np.outer(batch, batch)
        self._n_batches += batch[1] > 0
        if not trials:
            return None
        burst = 1.0
        if 0 < errors < trials and self._n_batches > 1:
            weights = np.array([1, -errors / trials])
            scatter = weights @ self._products @ weights * self._n_batches / (self._n_batches - 1)
            burst = max(scatter / (errors * (1 - errors / trials)), 1.0)
        return Tally(trials, errors, round(errors * burst)).rate


class UserRates:
    """Follows one user's counts."""

    def __init__(self) -> None:
        self._errors = RunningRate()
        self._false_alarms = RunningRate()
        self._first: tuple[float, int] | None = None  # When, and the detections by then

    def update(self, counts: UserCounts, has_sender: bool) -> dict[str, Any]:
        """The user's row. What cannot be known is None."""
        def rate(name: str, found: Interval | None) -> dict[str, float | None]:
            keys = (name, f"{name}_low", f"{name}_high")
            return dict(zip(keys, found or [None] * 3))

        # A phone, or a detector that posts detections only, reports no empty occasions.
        n_empty = counts.empty if counts.dtx else 0
        compared: dict[str, Any] = {
            "sent": counts.sent, "missed": counts.missed, "wrong": counts.wrong,
            **rate("error_rate", self._errors.update(counts.missed + counts.wrong, counts.sent)),
            "empty": n_empty, "false_alarms": counts.false_alarms,
            **rate("false_alarm_rate", self._false_alarms.update(counts.false_alarms, n_empty))}
        reads_high = (counts.missed > _MOST_MISSED * counts.sent if has_sender
                      else counts.dtx > _MOST_DTX * (counts.detected + counts.dtx))
        now = time.monotonic()
        self._first = since, before = self._first or (now, counts.detected)
        has_acks = counts.acks + counts.nacks > 0
        return {"user": counts.user, **(compared if has_sender else dict.fromkeys(compared)),
                "detected": counts.detected,
                "detected_per_s": round((counts.detected - before) / (now - since))
                if now - since > 1 else None,
                "dtx": counts.dtx if counts.dtx or has_sender else None,
                "ack_bits": counts.acks if has_acks else None,
                "nack_bits": counts.nacks if has_acks else None,
                "snr_db": counts.recent_snr_db, "snr_reads_high": reads_high}
