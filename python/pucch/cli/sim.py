# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure error rates against SNR, on all cores or on a Dask cluster."""

from __future__ import annotations

import argparse
import json
import math
import os

from ..files import check_free, write_text
from ..pucch_python import fixed_users
from ..scenario import Scenario
from ..simulation import METRICS, Link, Point, Pool, Sweep, find_range
from ..simulation.checkpoint import Checkpoint
from ..simulation.sweep import MAX_POINTS
from . import common, flags, sim_report, work

# Slots in a batch. That of a sweep is a second or so of work; the search for SNRs needs less.
_GRID_BATCH, _WAVEFORM_BATCH, _SCOUT_BATCH = 1000, 200, 100
_SCOUT_SHARE = 0.2  # Of --max-slots, at any one SNR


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
    parser.add_argument("--snr-db", type=_snr_list, metavar="START:STEP:STOP",
                        help="per element and antenna; STOP is included (default: about a dozen "
                        "SNRs around each user's target, found by a short search)")
    parser.add_argument("--time-domain", action="store_true",
                        help="through the OFDM waveform, not on the grid")
    stop = parser.add_argument_group("when a point stops")
    stop.add_argument("--errors", type=common.whole_number(1), default=100, metavar="N",
                      help="of every user (default: 100; without --snr-db, a rate that is clearly "
                      "below its target needs fewer)")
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


def _link(args: argparse.Namespace, scenario: Scenario, batch_slots: int) -> Link:
    """A batch holds occasions of even the rarest user."""
    longest = max(user.resource.period_slots or user.resource.slot_count
                  for user in fixed_users(scenario.carrier, scenario.listed_users))
    n_batches = math.ceil(args.max_slots / max(batch_slots, 8 * longest))
    slots = math.ceil(args.max_slots / n_batches)
    return Link.of(scenario, time_domain=args.time_domain, seed=args.seed, slots=slots,
                   empty_slots=-(-slots // 4))


def _make_sweep(args: argparse.Namespace, scenario: Scenario, targets: dict[str, float],
                pool: Pool) -> tuple[Sweep, Point | None]:
    """And the counts at a very high SNR, if it chose the SNRs."""
    link = _link(args, scenario, _WAVEFORM_BATCH if args.time_domain else _GRID_BATCH)
    if args.snr_db:
        for snr_db in args.snr_db:
            scenario.channel.replace(snr_db=snr_db)
        return Sweep(link, args.snr_db, args.metric, args.errors, args.max_slots), None
    found = find_range(_link(args, scenario, _SCOUT_BATCH).replace(empty_slots=0), pool,
                       [user.power_db for user in scenario.listed_users], targets["bler"],
                       math.ceil(_SCOUT_SHARE * args.max_slots))
    return Sweep(link, found.snrs_db, args.metric, args.errors, args.max_slots,
                 {} if "--errors" in args.given else targets), found.clean


def _measure(sweep: Sweep, checkpoint: Checkpoint, pool: Pool) -> None:
    with work.interruptible(), work.bar(len(sweep.points), "points") as bar:
        def on_batch() -> None:
            bar.update(sum(map(sweep.progress, sweep.points)) - bar.n)
            checkpoint.save()

        sweep.run(pool, on_batch)


def run(args: argparse.Namespace) -> int:
    scenario, targets = common.scenario_of(args), _targets(args)
    flags.warn_of_unused_force(args, "--csv", "--output", "--plot")
    common.warn_of_collisions(scenario)
    outputs = [path for path in (args.csv, args.output, args.plot) if path]
    if len(set(map(os.path.realpath, outputs))) < len(outputs):
        raise ValueError("--csv, --output and --plot each need a file of their own")
    if args.plot:
        from .. import plots  # Matplotlib is slow to load
        from ..plots.rates import sweep_figure
        plots.kind_of(args.plot)

    with work.pool_of(args) as pool:
        sweep, clean = _make_sweep(args, scenario, targets, pool)
        checkpoint = Checkpoint(sweep)
        if checkpoint.load():
            common.say("resuming an interrupted sweep")
        for path in outputs:
            check_free(path, args.force or checkpoint.owns(path))
        if not args.snr_db:
            common.say(f"sweeping {len(sweep.snrs_db)} SNRs from {sweep.snrs_db[0]:g} to "
                       f"{sweep.snrs_db[-1]:g} dB (--snr-db chooses others)")
        _measure(sweep, checkpoint, pool)

    report = sim_report.report(sweep, scenario, targets, clean)
    is_kept = checkpoint.save(always=True)
    if args.csv:
        write_text(args.csv, sim_report.as_csv(report), True)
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
        print(sim_report.as_text(report, title, sweep.shown_metrics))
    return common.DONE if report["complete"] else common.FAILED
