# SPDX-License-Identifier: GPL-3.0-or-later
"""Test the claims of the RAN1 proposals on the simulator."""

from __future__ import annotations

import argparse
import os
from typing import Any

from ..files import check_free, write_text
from ..studies import STUDIES
from ..studies.lab import Lab
from ..studies.report import Report, figure_text
from ..tables import csv_text, text_table
from . import common, flags, work

_ENDINGS = (".md", ".csv", ".png")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", choices=["list", "all", *STUDIES], metavar="NAME",
                        help=f"list, all, or one of {', '.join(STUDIES)}")
    parser.add_argument("--quick", action="store_true", help="fewer cases and errors")
    parser.add_argument("--output", default="studies", metavar="FOLDER",
                        help="for each study's report, CSV and plot (default: studies)")
    common.add_force(parser)
    common.add_seed(parser)
    work.add_arguments(parser)


def _write(report: Report, base: str, force: bool) -> None:
    from ..plots import save  # Matplotlib is slow to load
    from ..plots.study import study_figure
    write_text(base + ".md", report.markdown(os.path.basename(base) + ".png"), force)
    write_text(base + ".csv", csv_text(report.rows()), force)
    save(study_figure(report), base + ".png", force)


def _text(report: Report) -> str:
    lines = [report.title, report.conditions]
    for claim in report.claims:
        lines += ["", f"{claim.name}: {claim.verdict.upper()}", f"  {claim.text}",
                  f"  Test: {claim.test}",
                  *(f"    {label}: {figure_text(figure)}"
                    for label, figure in claim.figures.items())]
    return "\n".join(lines) + "\n"


def _json(name: str, report: Report) -> dict[str, Any]:
    return {"study": name, "title": report.title, "conditions": report.conditions,
            "claims": [{"claim": claim.name, "text": claim.text, "test": claim.test,
                        "verdict": claim.verdict,
                        "figures": {label: figure and figure._asdict()
                                    for label, figure in claim.figures.items()}}
                       for claim in report.claims]}


def run(args: argparse.Namespace) -> int:
    """A claim that does not hold is a result, so it is no failure of the command."""
    if args.name == "list":
        flags.warn_of_unused(args, sorted(args.given - {"--json"}), "on the list of studies")
        topics = {name: str(study.__doc__) for name, study in STUDIES.items()}
        if args.json:
            common.print_json({"studies": [{"study": n, "topic": t} for n, t in topics.items()]})
        else:
            print(text_table(["study", "topic"], list(topics.items()), 2))
        return common.DONE

    names = list(STUDIES) if args.name == "all" else [args.name]
    os.makedirs(args.output, exist_ok=True)
    for name in names:
        for ending in _ENDINGS:
            check_free(os.path.join(args.output, name + ending), args.force)
    done = []
    with work.interruptible(), work.pool_of(args) as pool, work.bar(len(names), "studies") as bar:
        for name in names:
            bar.set_description(name)
            report = STUDIES[name].run(Lab(pool, args.quick, args.seed, bar.refresh))
            _write(report, os.path.join(args.output, name), args.force)
            done.append(_json(name, report))
            bar.update()
            if not args.json:
                bar.write(_text(report))
    if args.json:
        common.print_json({"quick": args.quick, "studies": done})
    common.say(f"{len(done)} of {len(names)} reports are in {args.output}")
    return common.DONE if len(done) == len(names) else common.FAILED
