# SPDX-License-Identifier: GPL-3.0-or-later
"""Picks the standard, the cell and the phones of a log, and gives each phone its RNTI and name."""

from __future__ import annotations

from typing import Sequence

from .history import Cell, History, Phone
from .message import Message, Notes
from .nr_carrier import uplink_of


def _has_pucch(history: History) -> bool:
    cells = [history.cell, *history.cells.values()]
    return any(_is_configured(history, phone) for phone in history.phones) or any(
        cell.settings.find("pucch-ConfigCommon") for cell in cells)


def _is_configured(history: History, phone: Phone) -> bool:
    return bool(uplink_of(phone.settings) if history.standard == "nr" else phone.settings)


def history_of(messages: Sequence[Message], standard: str | None, notes: Notes) -> History:
    found = []
    for name in [standard] if standard else ["nr", "lte"]:
        history = History(name)
        history.play(messages)
        if _has_pucch(history):
            found.append(history)
    if not found:
        which = f" of {standard.upper()}" if standard else ""
        raise ValueError(f"the input has no PUCCH configuration{which}: it needs the cell's SIBs, "
                         "or the messages that set up or reconfigure a connection")
    # A phone that is connected to LTE may have read an NR cell's SIB1 in passing.
    found.sort(key=lambda each: not any(_is_configured(each, phone) for phone in each.phones))
    if len(found) > 1 and (found[1].cell.settings["pucch-ConfigCommon"]
                           or found[1].standard == "nr"):
        notes.add(f"the input configures both NR and LTE, and {found[0].standard.upper()} is "
                  f"imported: for the other give --standard {found[1].standard}")
    return found[0]


def cell_and_phones(history: History, cell_id: int | None,
                    notes: Notes) -> tuple[Cell, list[Phone]]:
    """The cell that was asked for, else the one that a phone was configured in last."""
    cells = [cell for cell in (*history.cells.values(), history.cell)
             if cell.settings.find("pucch-ConfigCommon")]
    phones = [phone for phone in history.phones if _is_configured(history, phone)]
    left = [phone for phone in history.departed.values() if _is_configured(history, phone)]
    visited = list(dict.fromkeys([*cells, *(phone.cell for phone in left + phones if phone.cell)]))
    in_use = [phone.cell for phone in phones if phone.cell]
    last = history.serving if history.serving in in_use else (
        in_use or [history.cell] * (history.cell in cells) or cells)[-1]
    cell = last or history.cell
    if cell_id is not None:
        # The log may name only the cell that a handover leads to, and not the one before.
        by_id = {each.cell_id: each for each in visited}
        cell = by_id.get(cell_id) or by_id.get(None) or cell
    if others := sorted(each.cell_id for each in visited
                        if each is not cell and each.cell_id is not None):
        notes.add(f"the input also has the cell {', '.join(map(str, others[:10]))}"
                  + " and more" * (len(others) > 10) + ", which --cell-id can pick")
    own = [phone for phone in phones if phone.cell is cell]
    if own and len(own) < len(phones):
        notes.add(f"{len(phones) - len(own)} of the {len(phones)} phones are in other cells, and "
                  "are left out")
    return cell, own or [phone for phone in left if phone.cell is cell] or [Phone()]


def with_rntis(phones: list[Phone], rntis: Sequence[int],
               notes: Notes) -> list[tuple[Phone, int | None]]:
    """RNTIs that the log has pick those phones. Others are given to the phones in their order."""
    if len(set(rntis)) < len(rntis):
        raise ValueError("--rnti is given twice with the same value")
    by_rnti = {phone.rnti: phone for phone in phones}
    if rntis and all(rnti in by_rnti for rnti in rntis):
        if len(rntis) < len(phones):
            notes.add(f"--rnti picks {len(rntis)} of the input's {len(phones)} phones")
        return [(by_rnti[rnti], rnti) for rnti in rntis]
    if len(rntis) > len(phones):
        raise ValueError(f"--rnti is given {len(rntis)} times, but the input has {len(phones)} "
                         f"phone{'s' * (len(phones) > 1)}")
    lacking = [phone for phone in phones if phone.rnti is None]
    given = dict(zip(lacking if len(rntis) <= len(lacking) else phones, rntis))
    for phone, rnti in given.items():
        if phone.rnti not in (None, rnti):
            notes.add(f"--rnti 0x{rnti:04x} replaces the input's 0x{phone.rnti:04x}")
    return [(phone, given.get(phone, phone.rnti)) for phone in phones]


def names_of(count: int, names: Sequence[str]) -> list[str]:
    if len(names) > count:
        raise ValueError(f"--name is given {len(names)} times, but the input has {count} "
                         f"phone{'s' * (count > 1)}")
    if len(names) == 1 and count > 1:
        return [f"{names[0]}-{number}" for number in range(1, count + 1)]
    return [*names, *(f"ue{number}" for number in range(len(names) + 1, count + 1))]
