# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure error rates against SNR, on all cores or on a Dask cluster."""

from __future__ import annotations

import argparse
import json
import math
import os
from typing import Any

from ..files import check_free, write_text
from ..pucch_python import fixed_users
from ..scenario import Scenario
from ..simulation import METRICS, Link, Sweep
from ..simulation.checkpoint import Checkpoint
from ..simulation.sweep import MAX_POINTS
from ..tables import csv_text, printable, text_table
from . import common, flags, work

RESULTS_VERSION = 1


def _snr_list(text: str) -> list[float]:
    if "," in text:
        raise argparse.ArgumentTypeError(f"{text} is not START:STEP:STOP, with decimal points")
    numbers = [common.real(part) for part in text.split(":")]
    if len(numbers) == 1:
        return numbers
    if len(numbers) != 3 or numbers[1] == 0 or (numbers[2] - numbers[0]) * numbers[1] < 0:
        raise argparse.ArgumentTypeError(f"{text} is not START:STEP:STOP, with a step towards STOP")
    start, step, stop = numbers
    if (stop - start) / step >= MAX_POINTS:
        raise argparse.ArgumentTypeError(f"{text} has more than the limit of {MAX_POINTS} points")
    return [round(start + i * step, 6) for i in range(math.floor((stop - start) / step + 1e-9) + 1)]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser)
    parser.add_argument("--snr-db", type=_snr_list, required=True, metavar="START:STEP:STOP",
                        help="per element and antenna; STOP is included")
    parser.add_argument("--time-domain", action="store_true",
                        help="through the OFDM waveform, not on the grid")
    stop = parser.add_argument_group("when a point stops")
    stop.add_argument("--errors", type=common.whole_number(1), default=100, metavar="N",
                      help="of every user (default: 100)")
    stop.add_argument("--metric", choices=list(METRICS), default="bler",
                      help="which errors those are (default: bler)")
    stop.add_argument("--max-slots", type=common.whole_number(1), default=100_000, metavar="N",
                      help="default: 100000")
    out = parser.add_argument_group("results")
    out.add_argument("--target", type=common.real, metavar="RATE",
                     help="to give the SNR at (default: 0.01, and 0.001 for NACK to ACK)")
    out.add_argument("--csv", metavar="FILE")
    out.add_argument("--output", metavar="FILE", help="the JSON that --json prints")
    out.add_argument("--plot", metavar="FILE", help=".png, .svg or .pdf")
    common.add_force(parser)
    common.add_seed(parser)
    common.add_receiver_options(parser, genie=True)
    work.add_arguments(parser)


def _targets(args: argparse.Namespace) -> dict[str, float]:
    if args.target is not None and not 0 < args.target < 1:
        raise ValueError(f"--target {args.target} is not a rate between 0 and 1")
    return {metric: args.target or usual
            for metric, usual in (("bler", 0.01), ("ack_miss", 0.01), ("nack_to_ack", 0.001))}


def _report(sweep: Sweep, scenario: Scenario, targets: dict[str, float]) -> dict[str, Any]:
    def point_of(user: int, point: Any) -> dict[str, Any]:
        return {"snr_db": point.snr_db, "slots": point.batches * sweep.link.slots,
                **{metric: dict(zip(("rate", "low", "high"), tally.rate),
                                errors=tally.errors, trials=tally.trials)
                   for metric, tally in point.users[user].items() if tally.trials}}

    def snr_of(user: int, metric: str) -> dict[str, Any]:
        found = sweep.snr_at(targets[metric], metric, user)
        return {"target": targets[metric],
                **dict(zip(("snr_db", "low", "high"), found or [None] * 3))}

    return {"version": RESULTS_VERSION, "scenario": scenario.to_dict(), "seed": sweep.link.seed,
            "time_domain": sweep.link.time_domain,
            "complete": all(sweep.progress(point) == 1 for point in sweep.points),
            "users": [{"user": user.name,
                       "points": [point_of(i, point) for point in sweep.points if point.batches],
                       "snr_at_target": {metric: snr_of(i, metric) for metric in targets
                                         if any(t.trials for _, t in sweep.curve(metric, i))}}
                      for i, user in enumerate(scenario.listed_users)]}


def _csv(report: dict[str, Any]) -> str:
    return csv_text([
        {"user": user["user"], "snr_db": point["snr_db"], "slots": point["slots"],
         **{metric if key == "rate" else f"{metric}_{key}": value
            for metric in METRICS for key, value in point.get(metric, {}).items()}}
        for user in report["users"] for point in user["points"]])


def _why_unknown(rates: list[float], target: float) -> str:
    if all(rate >= target for rate in rates):
        return "not within this sweep: try higher SNRs"
    if all(rate < target for rate in rates):
        return "not within this sweep: try lower SNRs"
    return "too few trials to place: raise --max-slots"


def _text(user: dict[str, Any], shown: list[str]) -> str:
    metrics = [metric for metric in shown if any(metric in point for point in user["points"])]
    rows = [[f"{point['snr_db']:g}", str(point["slots"])]
            + ["{rate:.1e} ({low:.1e} to {high:.1e})".format(**point[metric])
               if metric in point else "-" for metric in metrics] for point in user["points"]]
    lines = [printable(user["user"]),
             text_table(["SNR, dB", "slots", *(METRICS[metric] for metric in metrics)], rows, 0)]
    for metric, found in user["snr_at_target"].items():
        rates = [point[metric]["rate"] for point in user["points"] if metric in point]
        where = (_why_unknown(rates, found["target"]) if found["snr_db"] is None else
                 "at {snr_db:.2f} dB ({low:.2f} to {high:.2f})".format(**found))
        lines.append(f"{METRICS[metric]} of {100 * found['target']:g} %: {where}")
    return "\n".join(lines)


def _make_sweep(args: argparse.Namespace, scenario: Scenario) -> Sweep:
    """A batch is a second or so of work, and holds occasions of even the rarest user."""
    longest = max(user.resource.period_slots or user.resource.slot_count
                  for user in fixed_users(scenario.carrier, scenario.listed_users))
    n_batches = math.ceil(args.max_slots / max(200 if args.time_domain else 1000, 8 * longest))
    slots = math.ceil(args.max_slots / n_batches)
    for snr_db in args.snr_db:
        scenario.channel.replace(snr_db=snr_db)
    link = Link.of(scenario, time_domain=args.time_domain, seed=args.seed, slots=slots,
                   empty_slots=-(-slots // 4))
    return Sweep(link, args.snr_db, args.metric, args.errors, args.max_slots)


def run(args: argparse.Namespace) -> int:
    scenario, targets = common.scenario_of(args), _targets(args)
    flags.warn_of_unused_force(args, "--csv", "--output", "--plot")
    common.warn_of_collisions(scenario)
    sweep = _make_sweep(args, scenario)
    checkpoint = Checkpoint(sweep)
    if checkpoint.load():
        common.say("resuming an interrupted sweep")
    outputs = [path for path in (args.csv, args.output, args.plot) if path]
    if len(set(map(os.path.realpath, outputs))) < len(outputs):
        raise ValueError("--csv, --output and --plot each need a file of their own")
    for path in outputs:
        check_free(path, args.force or checkpoint.owns(path))
    if args.plot:
        from .. import plots  # Matplotlib is slow to load
        from ..plots.rates import sweep_figure
        plots.kind_of(args.plot)

    with work.interruptible(), work.pool_of(args) as pool, work.bar(len(sweep.points),
                                                                    "points") as bar:
        def on_batch() -> None:
            bar.update(sum(map(sweep.progress, sweep.points)) - bar.n)
            checkpoint.save()

        sweep.run(pool, on_batch)

    report = _report(sweep, scenario, targets)
    is_kept = checkpoint.save(always=True)
    if args.csv:
        write_text(args.csv, _csv(report), True)
    if args.output:
        write_text(args.output, json.dumps(report, indent=1) + "\n", True)
    title = f"{common.describe(scenario)}; {common.describe_channel(scenario.channel, False)}"
    if args.plot:
        names = [user.name for user in scenario.listed_users]
        plots.save(sweep_figure(sweep, names, targets, title), args.plot, True)
    if report["complete"]:
        checkpoint.remove()
    else:
        for path in outputs:
            checkpoint.wrote(path)
        checkpoint.save(always=True)
        common.say("interrupted" + (": the same command resumes this sweep" if is_kept else ""))
    if args.json:
        common.print_json(report)
    else:
        print("\n\n".join([f"{title}; 95 % intervals",
                           *(_text(user, sweep.shown_metrics) for user in report["users"])]))
    return common.DONE if report["complete"] else common.FAILED
