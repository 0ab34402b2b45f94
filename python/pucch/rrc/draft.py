# SPDX-License-Identifier: GPL-3.0-or-later
"""What the mappings for NR and LTE share: the caller's options, and the scenario as it grows."""

from __future__ import annotations

import dataclasses
from typing import Any

from .message import Notes

Keys = dict[str, Any]


@dataclasses.dataclass(frozen=True)
class Options:
    """Each stands in for what the input lacks, or replaces what it says."""

    cell_id: int | None = None
    n_prb: int | None = None
    scs_khz: int | None = None
    subframe_assignment: int | None = None
    special_subframe: int | None = None


@dataclasses.dataclass
class Draft:
    options: Options
    notes: Notes
    #: The flags that are needed and were not given, and what each is for.
    missing: dict[str, str] = dataclasses.field(default_factory=dict)

    def choose(self, key: str, found: int | None) -> int | None:
        given: int | None = getattr(self.options, key)
        if given is not None and found is not None and given != found:
            self.notes.add(f"{flag_of(key)} {given} replaces the input's {found}")
        return found if given is None else given

    def require(self, key: str, found: int | None, meaning: str, stand_in: int) -> int:
        """The stand-in lets the work go on, so that all missing flags are named at once."""
        value = self.choose(key, found)
        if value is None:
            self.missing[flag_of(key)] = meaning
        return stand_in if value is None else value


def flag_of(key: str) -> str:
    return "--" + key.replace("_", "-")


def without(defaults: Keys, keys: Keys) -> Keys:
    """Leaves out the keys that have their default, or None, False or an empty list or mapping."""
    return {key: value for key, value in keys.items()
            if not (value is None or value is False or value in ([], {})
                    or (key in defaults and value == defaults[key]))}


def ceil_log2(count: int) -> int:
    return (count - 1).bit_length()
