# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the measurements depart from the standard, in words. docs/analyze.md has the detail."""

from __future__ import annotations

from ..pucch_python import Carrier
from . import limits
from .equalizer import FEWEST_AVERAGED_SYMBOLS


def departures(carrier: Carrier, n_rx: int, has_short_hops: bool) -> list[str]:
    found = [
        "Absolute power is not known, so the limits are those for an output of 0 to 10 dBm.",
        "Every figure includes the channel and the receiver's own errors. A flat noise floor is "
        "put down to the receiver, and never fails a user.",
        "The receiver's DC counts as carrier leakage, unless the frequency error turns half a "
        "cycle within a measurement. The leakage is sought at the carrier's centre.",
        "Leakage and emissions come only from symbols with nothing else on the air. A PRB within "
        "10 dB of the user's, or over its limit only in bursts, is taken for another signal.",
        "EVM comes only from slots in which no other detected user shares its PRBs and the signal "
        "is above the noise. An unlisted user on those PRBs raises the EVM or the power.",
        "Averages cover all measured slots, not 10 consecutive subframes, and the ideal signal is "
        "made from the decoded bits. The equaliser's flatness is not tested.",
        "Frequency error is against the receiver's oscillator, not the base station's, so it gets "
        "no verdict. Timing is against the slots as sync cut them."]
    if has_short_hops:
        found.append(f"Hops of under {FEWEST_AVERAGED_SYMBOLS} symbols are equalised by PRB, since "
                     "an equaliser for each subcarrier would hide their error. Their EVM keeps the "
                     "symbols beside a hop.")
    if n_rx > 1:
        found.append("The antennas are combined for EVM, and their powers are averaged for the "
                     "other figures.")
    if carrier.scs_khz > 60:
        found.append(f"{limits.clause(carrier)} does not cover {carrier.scs_khz} kHz. Its limits "
                     "and its window are used all the same.")
    return found
