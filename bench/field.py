# SPDX-License-Identifier: GPL-3.0-or-later
"""Block errors and false alarms with unequal antennas, interference and unlisted users."""

from __future__ import annotations

from gnuradio.pucch.simulation import Link, Point, Pool
from gnuradio.pucch.tables import text_table

from field_cases import CONDITIONS, USERS, Condition, FieldUser

#: The targets. The receiver is set to 1 % false alarms, and is told nothing of the condition.
MOST_ERRORS = 0.01
MOST_FALSE_ALARMS = 0.015
#: Each has 1000 slots of traffic and 1000 of silence. A rate of 1 % is then known to +-0.2 %.
N_BATCHES = 10


def _row(case: tuple[Condition, FieldUser]) -> list[str]:
    condition, user = case
    link = Link.of(condition.scenario(user), slots=1000, empty_slots=1000)
    point = Point(condition.snr_db(user))
    for _ in range(N_BATCHES):
        point.extend(link)
    errors, false_alarms = (point.tally(metric).rate.value for metric in ("bler", "false_alarm"))
    is_met = errors <= MOST_ERRORS and false_alarms <= MOST_FALSE_ALARMS
    return [condition.name, user.name, str(condition.n_rx), str(condition.n_ideal),
            f"{point.snr_db:.1f}", f"{100 * errors:.2f}", f"{100 * false_alarms:.2f}",
            "met" if is_met else "MISSED"]


def run() -> bool:
    with Pool() as pool:
        rows = list(pool.map(_row, [(condition, user) for condition in CONDITIONS for user in USERS
                                    if condition.applies_to(user)]))
    print(f"The target is at most {100 * MOST_ERRORS:g} % block errors and "
          f"{100 * MOST_FALSE_ALARMS:g} % false alarms, at 2 dB (format 0: 3 dB) above\n"
          "the SNR that the ideal number of antennas needs in white noise.")
    print(text_table(["condition", "user", "antennas", "ideal", "SNR, dB", "block errors, %",
                      "false alarms, %", ""], rows, 2))
    n_met = sum(row[-1] == "met" for row in rows)
    print(f"{n_met} of {len(rows)} targets are met.")
    return n_met == len(rows)
