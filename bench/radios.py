# SPDX-License-Identifier: GPL-3.0-or-later
"""A minute of loopback on each virtual product, with a slow start, stalls and overflows."""

from __future__ import annotations

import json
import subprocess

from command import EXAMPLES, command

SECONDS = 60
PRODUCTS = ("b210", "x310", "n310", "x410", "n210")
FAULTS = "start_ms=600,stall_every_s=7.1234,overflow_every_s=4.5678"
#: An overflow of 3.3 ms touches this many slots. A stall lasts until gr-uhd has reported it, which
#: takes up to 100 ms, and then for the tagger's margin and the receiver's search.
MOST_LOST = {"overflow": 5, "stall": 220}
#: A slot that was lost on the air is empty, and a false alarm in it would count as wrong bits.
FALSE_ALARM = 1e-7


def run() -> bool:
    held = True
    for product in PRODUCTS:
        for standard in ("nr", "lte"):
            report = json.loads(subprocess.check_output(
                command("loopback", EXAMPLES / f"{standard}_band_edges.yaml", "--usrp",
                        f"type=virtual,product={product},{FAULTS}", "--frequency", 2.4e9,
                        "--snr-db", 20, "--false-alarm", FALSE_ALARM, "--slots", 1000 * SECONDS,
                        "--json"),
                stderr=subprocess.DEVNULL))
            stalls = report["radio"]["underflows"] + report["radio"]["late_bursts"]
            overflows = report["sync"]["overflows"]
            missed, wrong = (max(user[key] for user in report["users"])
                             for key in ("missed", "wrong"))
            print(f"{product} {standard}: {stalls} stalls, {overflows} overflows; of "
                  f"{1000 * SECONDS} slots {missed} lost and {wrong} wrong", flush=True)
            held &= not wrong and missed <= (MOST_LOST["stall"] * stalls
                                             + MOST_LOST["overflow"] * overflows)
    return held
