# SPDX-License-Identifier: GPL-3.0-or-later
"""Says so when a slider changes a field that a block reads only at its start.

Companion tells a block of a new value only through a callback. So each descriptor passes its fixed
fields to the block's `_fixed_fields()`: once as the block is made, and again whenever a variable in
one of them changes.
"""

from __future__ import annotations

import sys
import weakref
from typing import Any

from gnuradio import gr

_first_values: weakref.WeakKeyDictionary[Any, dict[str, Any]] = weakref.WeakKeyDictionary()
_changed: weakref.WeakKeyDictionary[Any, list[str]] = weakref.WeakKeyDictionary()


def _complaint(label: str) -> str:
    return (f"The field {label} cannot change while the flowgraph runs, so it keeps its first "
            "value. To change it, edit the flowgraph and run it again.")


def complaints() -> list[str]:
    """A sentence for each field whose variable now differs from what its block has."""
    return [_complaint(label) for label in sorted(set().union(*_changed.values()))]


def fixed_fields(block: Any, values: dict[str, Any]) -> Any:
    """`values` are by the fields' labels. Returns the block."""
    if "PyQt5.QtWidgets" in sys.modules and block not in _first_values:
        from .views.window import watch_flowgraphs
        watch_flowgraphs()
    now = {label: repr(value) for label, value in values.items()}
    first, known = _first_values.setdefault(block, now), complaints()
    _changed[block] = [label for label in now if now[label] != first[label]]
    for complaint in complaints():
        if complaint not in known:
            gr.logger(block.name()).warn(complaint)
    return block


def attach() -> None:
    """Gives the method to the package's blocks, which are its classes with lower-case names."""
    package = vars(sys.modules[str(__package__)])
    for name, kind in package.items():
        if isinstance(kind, type) and name.islower():
            setattr(kind, "_fixed_fields", fixed_fields)
