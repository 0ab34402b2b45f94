# SPDX-License-Identifier: GPL-3.0-or-later
"""Check the receiver against the base-station requirements of TS 38.104 and TS 36.104."""

from __future__ import annotations

import argparse

from ..conformance import report
from ..conformance.check import FULL, QUICK, Checker, Outcome
from ..conformance.requirements import Requirement, requirements
from ..files import check_free, write_text
from ..tables import csv_text, text_table
from . import common, flags, work

_FILTERS = {"standard": "nr or lte", "format": "such as 1, or 1a-multiuser",
            "clause": "such as 8.3.2", "metric": "ack_miss, nack_to_ack or bler",
            "n_rx": "2, 4 or 8", "scs_khz": "15 or 30", "bandwidth_mhz": "such as 10",
            "profile": "such as EVA"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    filters = parser.add_argument_group("filters (each takes a list with commas)")
    for name, example in _FILTERS.items():
        filters.add_argument("--" + name.replace("_", "-"), metavar="LIST", help=example)
    parser.add_argument("--quick", action="store_true",
                        help="only the first row of each kind of test, with fewer errors")
    parser.add_argument("--html", metavar="FILE", help="a report with plots, in one file")
    parser.add_argument("--csv", metavar="FILE")
    common.add_force(parser)
    common.add_seed(parser)
    common.add_receiver_options(parser, genie=True)
    work.add_arguments(parser)


def _matches(row: Requirement, name: str, wanted: str) -> bool:
    value = getattr(row, name)
    text = f"{value:g}" if isinstance(value, float) else str(value).lower()
    return text == wanted or (name, text[:len(wanted) + 1]) in (("clause", wanted + "."),
                                                                ("format", wanted + "-"))


def _select(args: argparse.Namespace) -> list[Requirement]:
    rows = requirements()
    for name in _FILTERS:
        if (given := getattr(args, name)) is not None:
            rows = [row for row in rows
                    if any(_matches(row, name, item.strip()) for item in given.lower().split(","))]
            if not rows:
                raise ValueError(f"no requirement is left with {name} = {given}: "
                                 f"it takes {_FILTERS[name]}")
    if args.quick:
        kinds: dict[object, Requirement] = {}
        for row in rows:
            kinds.setdefault((row.standard, row.format, row.metric, row.payload_bits,
                              row.n_symbols),
                             row)
        rows = list(kinds.values())
    return rows


def run(args: argparse.Namespace) -> int:
    rows = _select(args)
    flags.warn_of_unused_force(args, "--html", "--csv")
    flags.warn_of_unused_list_size(args, (row.payload_bits for row in rows))
    for path in [path for path in (args.html, args.csv) if path]:
        check_free(path, args.force)
    checker = Checker(QUICK if args.quick else FULL, args.seed, common.receiver_options(args))
    outcomes: list[Outcome] = []
    with work.interruptible(), work.pool_of(args) as pool, work.bar(len(rows), "rows") as bar:
        for outcome in pool.map(checker, rows):
            outcomes.append(outcome)
            bar.update()

    complete, found = len(outcomes) == len(rows), [outcome.to_dict() for outcome in outcomes]
    method = (f"Simulated on the grid with the {args.algorithm or 'likelihood'} receiver, "
              f"seed {args.seed}{', quick' * args.quick}.")
    if not complete:
        method += f" Interrupted after {len(outcomes)} of {len(rows)} rows."
        common.say("interrupted")
    if args.html:
        write_text(args.html, report.html_report(outcomes, method), args.force)
    if args.csv:
        write_text(args.csv, csv_text(found), args.force)
    if args.json:
        common.print_json({"complete": complete, "rows": found})
    else:
        print(text_table(report.HEADER, [report.cells(o) for o in outcomes], report.N_LEFT))
        print(f"\n{method}\n{report.summary(outcomes)}")
    passed = complete and all(outcome.verdict != "fail" for outcome in outcomes)
    return common.DONE if passed else common.FAILED
