# SPDX-License-Identifier: GPL-3.0-or-later
"""Holds lock over 60 s on the virtual USRP, while the carrier offset drifts."""

from __future__ import annotations

import json
import pathlib
import resource
import subprocess
import sys

from gnuradio import pucch

SECONDS = 60
CLOCK_PPM = 20
#: For each mode, the offset at the start in Hz, its drift in Hz/s, and the SNR in dB.
CASES = {"beacon": (25000, -500, 0), "dmrs": (-3000, 100, 5)}


def run() -> bool:
    command = pathlib.Path(pucch.pucch_python.__file__).parents[3] / "bin" / "pucch"
    held = True
    for mode, (cfo_hz, drift, snr_db) in CASES.items():
        device = f"type=virtual,cfo_hz={cfo_hz},drift_hz_per_s={drift},clock_ppm={CLOCK_PPM}"
        report = json.loads(subprocess.check_output(
            [sys.executable, str(command), "loopback", "--usrp", device, "--frequency", "2.4e9",
             "--sync", mode, "--snr-db", str(snr_db), "--slots", str(1000 * SECONDS), "--json"]))
        sync, users = report["sync"], report["users"]
        sent, received = (sum(user[key] for user in users) for key in ("sent", "received"))
        peak_mb = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
        print(f"{mode}, {SECONDS} s at {snr_db} dB: {sync['locks']} lock, {received} of {sent} "
              f"received; at the end {sync['cfo_hz']:.0f} Hz (true {cfo_hz + drift * SECONDS}), "
              f"{sync['clock_ppm']:.2f} ppm (true {CLOCK_PPM}); {peak_mb:.0f} MB", flush=True)
        held &= sync["locks"] == 1 and received > 0.999 * sent
    return held
