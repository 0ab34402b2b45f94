# SPDX-License-Identifier: GPL-3.0-or-later
"""Scenario files, under python-afl. Any error but ValueError is a finding."""

import os
import sys

import afl
from gnuradio.pucch import Scenario, document

while afl.loop(5000):
    sys.stdin.seek(0)
    try:
        scenario = Scenario.from_dict(document.parse(sys.stdin.buffer.read()))
    except ValueError:
        continue
    assert Scenario.from_dict(scenario.to_dict()).to_dict() == scenario.to_dict()
os._exit(0)
