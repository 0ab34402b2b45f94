# SPDX-License-Identifier: GPL-3.0-or-later
"""Restates the scenario of an older recording, so that it means what was sent."""

from __future__ import annotations

from typing import Any


def migrated(scenario: Any, extensions: Any) -> Any:
    """With version 1.0.0 of the extension, an SR resource took no key from its user. What is
    malformed is left for the scenario's reader to refuse."""
    if not isinstance(extensions, list) or not any(
            isinstance(entry, dict) and (entry.get("name"), entry.get("version")) == (
                "pucch", "1.0.0") for entry in extensions):
        return scenario
    try:
        carrier = scenario["carrier"]
        defaults = {"delta_shift": 1, "n_cs_an": 0, "n_rb_cqi": 0, "shortened": False,
                    "hopping_id": carrier.get("cell_id", 0),
                    "group_hopping": False if carrier.get("standard") == "lte" else "neither"}
        for resource in (user.get("resource") or {} for user in scenario["users"]):
            for key in defaults.keys() & resource.keys() if resource.get("sr_resource") else ():
                resource["sr_resource"].setdefault(key, defaults[key])
    except (AttributeError, KeyError, TypeError):
        pass
    return scenario
