# SPDX-License-Identifier: GPL-3.0-or-later
"""Fuzzes scenario files. Usage: fuzz_scenario.py SECONDS WORDS SEED_FILE...

Debian 12 has no coverage-guided fuzzer for Python, so this is a small one: it keeps each mutation
that steps from one line to another in a new way. Any error but ValueError is a finding.
"""

import pathlib
import sys

from gnuradio.pucch import Scenario, document

from guided import fuzz

MARKS = [*b"- . , : [ ] { } ' \" & * ! # ~ ? | > % \\ << 0 1 0x 1e99 &a *a --- \\u".split(),
         b"\xff\xfe", b"\n", b"\t", b" ", b"\0", b"\r", b": "]


def read(data):
    try:
        return Scenario.from_dict(document.parse(data))
    except ValueError:
        return None


def steps_of(data):
    steps, last = set(), None

    def trace(frame, event, argument):
        nonlocal last
        steps.add((last, last := (frame.f_code, frame.f_lineno)))
        return trace

    sys.settrace(trace)
    try:
        scenario = read(data)
    finally:
        sys.settrace(None)
    if scenario is not None:
        assert Scenario.from_dict(scenario.to_dict()).to_dict() == scenario.to_dict()
    return steps


def mutated(rng, corpus, words):
    data = bytearray(rng.choice(corpus))
    for _ in range(rng.choice([1, 1, 2, 4])):
        place, other = rng.randint(0, len(data)), rng.choice(corpus)
        start = rng.randint(0, len(other))
        data[place:place + rng.choice([0, 0, 1, 3, 30])] = rng.choice(
            [rng.choice(MARKS), rng.choice(words), rng.randbytes(1), other[start:start + 30], b""])
    return bytes(data[:1000])


def main(seconds, words_path, *seeds):
    words = pathlib.Path(words_path).read_bytes().replace(b'"', b"").split()
    corpus = [pathlib.Path(seed).read_bytes() for seed in seeds]
    corpus.append(b"carrier: {n_prb: 6}\nusers:\n- resource: {format: 1}\n  uci: {sr: 1}\n")
    fuzz(seconds, corpus, words, mutated, steps_of)


if __name__ == "__main__":
    main(*sys.argv[1:])
