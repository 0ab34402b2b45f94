# SPDX-License-Identifier: GPL-3.0-or-later
"""From files to a checked scenario: read, play the messages, pick the phones, map and write."""

from __future__ import annotations

import dataclasses
import os
from typing import Sequence, Union

from .. import document
from ..scenario import Scenario
from . import encoded, forms, lte, nr, nr_carrier, selection, writer
from .draft import Draft, Keys, Options, without
from .history import Cell, Phone
from .message import Message, Notes

_Path = Union[str, "os.PathLike[str]"]


@dataclasses.dataclass(frozen=True)
class Imported:
    """What `import_rrc` has made of a cell's messages."""

    #: The cell's carrier and phones.
    scenario: Scenario
    #: The scenario as a commented YAML file.
    text: str
    #: The same as plain values.
    keys: Keys
    #: What was assumed, and what is not supported.
    warnings: list[str]


def _users(standard: str, cell: Cell, phones: list[tuple[Phone, int | None]], names: list[str],
           carrier: Keys, draft: Draft) -> list[Keys]:
    mapping = nr if standard == "nr" else lte
    users = []
    n_lacking = sum(phone.rnti is None for phone, _ in phones)
    concerned: dict[str, list[str]] = {}
    for (phone, rnti), name in zip(phones, names):
        notes = Notes()
        keys = mapping.user(cell, phone.settings, carrier, notes)
        if phone.n_connections > 1:
            notes.add("the phone connects more than once, and its last connection is imported")
        if phone.has_second_group:
            notes.add("not supported, and left out: the secondary cell group of NR-DC")
        if rnti is None and mapping.needs_rnti(keys):
            draft.missing["--rnti"] = "the phone's C-RNTI" if n_lacking == 1 else (
                f"the C-RNTI, once for each of {n_lacking} phones, in the input's order")
        if keys.keys() & {"common", "resource_sets", "sr", "csi"}:
            users.append(without({}, {"name": name, "rnti": rnti, **keys}))
        else:
            notes.add("the phone has no PUCCH resource in use, and is left out")
        for note in notes:
            concerned.setdefault(note, []).append(name)
    for note, whose in concerned.items():
        draft.notes.append(note if len(whose) == len(phones) else
                           f"{', '.join(whose[:5])}{' and more' * (len(whose) > 5)}: {note}")
    if not users:
        raise ValueError("the input configures no PUCCH resource that a phone would use"
                         + "".join(f"; {note}" for note in list(concerned)[:-1][:3]))
    return users


def keys_of(messages: Sequence[Message], standard: str | None, options: Options,
            rntis: Sequence[int], names: Sequence[str], notes: Notes) -> Keys:
    history = selection.history_of(messages, standard, notes)
    cell, found = selection.cell_and_phones(history, options.cell_id, notes)
    phones = selection.with_rntis(found, rntis, notes)
    draft = Draft(options, notes)
    is_nr = history.standard == "nr"
    for key in ("subframe_assignment", "special_subframe") if is_nr else ("scs_khz",):
        if getattr(options, key) is not None:
            notes.add(f"--{key.replace('_', '-')} has no effect on {history.standard.upper()}")
    carrier = (nr_carrier if is_nr else lte).carrier(
        cell, [phone.settings for phone, _ in phones], draft)
    users = _users(history.standard, cell, phones, selection.names_of(len(phones), names), carrier,
                   draft)
    if draft.missing:
        raise ValueError("the input does not say all that is needed: give " + ", ".join(
            f"{flag} ({meaning})" for flag, meaning in draft.missing.items()))
    return {"carrier": carrier, "users": users}


def check(text: str) -> Scenario:
    """Reads the text as every command will."""
    try:
        return Scenario.from_dict(document.parse(text.encode()))
    except ValueError as error:
        cause = str(error).partition(": ")[2] if str(error).startswith("line ") else error
        raise ValueError(f"the configuration does not make a valid scenario: {cause}") from None


def _read(path: _Path, message: str | None, notes: Notes) -> list[Message]:
    with open(path, "rb") as file:
        data = file.read(forms.MAX_BYTES + 1)
    own = Notes()
    try:
        messages = forms.read(data, message, own)
        if not any(each.tree for each in messages):
            own.add("no RRC message that configures a cell or a connection is found")
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None
    notes.extend(f"{os.path.basename(path)}: {note}" for note in own)
    return messages


def import_rrc(files: _Path | Sequence[_Path], *, standard: str | None = None,
               cell_id: int | None = None, rnti: int | Sequence[int] | None = None,
               n_prb: int | None = None, name: str | Sequence[str] | None = None,
               scs_khz: int | None = None, subframe_assignment: int | None = None,
               special_subframe: int | None = None, message: str | None = None) -> Imported:
    """Makes a scenario from a cell's configuration messages (RRC), as `pucch import` does.

    Args:
        files: One or several logs, dumps or captures. Later files amend earlier ones.
        standard: "nr" or "lte": which to import if the files hold both. The default is NR.
        cell_id: The physical cell identity, if the files do not say. Of several cells, it
            picks one.
        rnti: The phone's identity in the cell (C-RNTI), or a list for several phones.
        n_prb: The uplink's width in PRBs, if the files do not say.
        name: What to call the phone, or a list for several phones.
        scs_khz: NR's subcarrier spacing in kHz, if the files do not say.
        subframe_assignment: LTE's TDD pattern, from 0 to 6.
        special_subframe: The layout of LTE's special subframe in TDD.
        message: The type of bare hexadecimal or binary messages. By default each is tried.

    Returns:
        The `scenario`, the same as the `text` of a YAML file and as plain `keys`, and
        `warnings` about what was assumed or is not supported.

    Raises:
        ValueError: It names all that is missing.

    Example:
        >>> imported = pucch.import_rrc("examples/cell.log", cell_id=1, rnti=0x4601)
        >>> [phone] = imported.scenario.users
        >>> imported.scenario.carrier.standard, hex(phone.config.rnti)
        ('nr', '0x4601')
    """
    paths = [files] if isinstance(files, (str, os.PathLike)) else list(files)
    if standard not in (None, "nr", "lte"):
        raise ValueError("standard has to be nr or lte")
    if message is not None and message not in encoded.TYPES:
        raise ValueError(f"message has to be one of {', '.join(encoded.TYPES)}")
    rntis = [rnti] if isinstance(rnti, int) else list(rnti or [])
    names = [name] if isinstance(name, str) else list(name or [])
    notes = Notes()
    messages = [each for path in paths for each in _read(path, message, notes)]
    of_files = list(notes)
    try:
        keys = keys_of(messages, standard,
                       Options(cell_id, n_prb, scs_khz, subframe_assignment, special_subframe),
                       rntis, names, notes)
    except ValueError as error:  # What could not be read is often the cause
        raise ValueError("; ".join([str(error), *of_files[:3]])) from None
    text = writer.to_yaml(keys, [os.path.basename(path) for path in paths], notes)
    return Imported(check(text), text, keys, list(notes))
