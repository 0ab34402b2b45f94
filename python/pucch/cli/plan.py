# SPDX-License-Identifier: GPL-3.0-or-later
"""Show each user's PRBs, sequences, cyclic shifts and covers in a slot."""

from __future__ import annotations

import argparse
from typing import Any

from ..block_table import BlockTable, block_tables
from ..places import named_resources
from ..pucch_python import PlanSymbol, plan
from ..tables import printable
from . import common, flags

_KEYS = ("symbol", "hop", "start_prb", "n_prb", "kind", "group", "number", "cyclic_shift",
         "cover_index")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    common.add_scenario(parser, optional=True)
    parser.add_argument("--slot", type=common.whole_number(0), default=0, metavar="N",
                        help="which slot (default: 0)")
    parser.add_argument("--plot", metavar="FILE", help="also draw the grid (.png, .svg or .pdf)")
    common.add_force(parser)


def _symbol_json(symbol: PlanSymbol) -> dict[str, Any]:
    return {**{key: getattr(symbol, key) for key in _KEYS},
            "cover": [round(symbol.cover.real, 9), round(symbol.cover.imag, 9)]}


def _table_json(table: BlockTable) -> dict[str, Any]:
    return {"block": table.block, "prbs": table.prbs, "users": table.users,
            "slots": [[{"cyclic_shift": shift, "cover": cover, "channel": label}
                       for (shift, cover), label in sorted(slot.items())]
                      for slot in table.slots]}


def run(args: argparse.Namespace) -> int:
    scenario = common.scenario_of(args)
    flags.warn_of_unused_force(args, "--plot")
    common.warn_of_collisions(scenario)
    carrier = scenario.carrier
    names = {name for name, _ in named_resources(carrier, [u for u in scenario.users if u.config])}
    # Of a phone's many resources, only those that it may use in this slot are shown.
    resources = [(name, resource) for name, resource in named_resources(carrier, scenario.users)
                 if name not in names or plan(carrier, resource, args.slot).symbols]
    plans = [(name, plan(carrier, resource, args.slot)) for name, resource in resources]
    tables = block_tables(carrier, scenario.users)
    if args.plot:
        from ..plots import plan as plot, save  # Matplotlib is slow to load
        save(plot.plan_figure(carrier, args.slot, plans, tables), args.plot, args.force)
    if args.json:
        common.print_json({
            "slot": args.slot,
            "users": [{"user": name, "symbols": [_symbol_json(s) for s in found.symbols]}
                      for name, found in plans],
            "blocks": [_table_json(table) for table in tables]})
    else:
        parts = [f"{printable(name)}: format {resource.format}, slot {args.slot}\n{found}"
                 for (name, resource), (_, found) in zip(resources, plans)]
        print("\n\n".join(parts + [str(table) for table in tables]))
    return common.DONE
