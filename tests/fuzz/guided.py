# SPDX-License-Identifier: GPL-3.0-or-later
"""The loop of the Python fuzzers, which keeps each input that takes a new step."""

import random
import time


def fuzz(seconds, corpus, words, mutated, steps_of):
    rng, seen, count, end = random.Random(0), set(), 0, time.monotonic() + float(seconds)
    while time.monotonic() < end:
        data, count = mutated(rng, corpus, words), count + 1
        try:
            steps = steps_of(data)
        except Exception:
            print(f"finding: {data!r}")
            raise
        if not steps <= seen:
            seen |= steps
            corpus.append(data)
    print(f"{count} inputs, {len(corpus)} kept, {len(seen)} steps")
