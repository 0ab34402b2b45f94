# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs benchmarks by name, or all of them: ./run bench [NAME...]"""

from __future__ import annotations

import argparse
import sys

import core
import field
import flowgraph
import following
import growth
import labs
import lock
import radios
import robustness
import scaling
import sensitivity
import sharing
import soak

BENCHMARKS = {module.__name__: module
              for module in (core, sharing, flowgraph, following, scaling, growth, sensitivity,
                             robustness, field, lock, radios, soak, labs)}

parser = argparse.ArgumentParser(prog="./run bench", epilog=" ".join(
    f"{name}: {module.__doc__}" for name, module in BENCHMARKS.items()))
parser.add_argument("names", nargs="*", metavar="NAME")
names = parser.parse_args().names or list(BENCHMARKS)
if unknown := set(names) - set(BENCHMARKS):
    parser.error(f"no benchmark is called {', '.join(sorted(unknown))}")
sys.exit(0 if all([BENCHMARKS[name].run() for name in names]) else 1)
