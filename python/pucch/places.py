# SPDX-License-Identifier: GPL-3.0-or-later
"""Where users send, for code that treats fixed users and phones alike."""

from __future__ import annotations

import itertools
from typing import Sequence

from .pucch_python import (
    Carrier, PlanSymbol, Resource, Result, Uci, User, first_occasion, fixed_users, plan,
)

#: What reports call the sender of a PUCCH that may be any of several phones'.
UNKNOWN_USER = "(unknown)"


def named_resources(carrier: Carrier, users: Sequence[User]) -> list[tuple[str, Resource]]:
    """Every resource on which one of the users may send."""
    return [(name, resource) for user in fixed_users(carrier, users)
            for name, resource in ((user.name, user.resource),
                                   (f"{user.name} (SR)", user.resource.sr_resource))
            if resource is not None]


def cells_of(carrier: Carrier, users: Sequence[User]) -> set[tuple[int, int]]:
    """The (symbol, PRB) that their resources have in the first slot of an occasion."""
    return {(symbol.symbol, symbol.start_prb + prb)
            for _, resource in named_resources(carrier, users)
            for slot in first_occasion(carrier, resource)[:1]
            for symbol in plan(carrier, resource, slot).symbols for prb in range(symbol.n_prb)}


def modulated_uci(result: Result) -> Uci | None:
    """The bits from which modulate() makes the detected signal again."""
    return result.pucch.coded_uci if result.pucch else result.uci


def sender_of(user: User, result: Result) -> User:
    """A fixed user of the same name who sends this very signal."""
    if result.pucch is None:
        return user
    return User(user.name, result.pucch.resource, result.pucch.coded_uci.size)


def channels_of(symbols: list[PlanSymbol]) -> list[list[PlanSymbol]]:
    """The runs of a plan's symbols that see one channel."""
    return [list(run) for _, run in itertools.groupby(
        symbols, lambda symbol: (symbol.hop, symbol.port, symbol.start_prb))]


def single_channels(resource: Resource) -> list[Resource]:
    """An LTE resource for each channel that this one may use, on any port."""
    keys = ("n_pucch", "n_pucch_port1", "n_pucch_repeated", "n_pucch_repeated_port1")
    plain = resource.replace(**dict.fromkeys([*keys, "selection_table", "sr_resource"]))
    values = [getattr(resource, key) for key in keys]
    return [plain.replace(n_pucch=number) for value in values if value is not None
            for number in (value if isinstance(value, list) else [value])]
