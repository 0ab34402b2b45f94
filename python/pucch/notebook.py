# SPDX-License-Identifier: GPL-3.0-or-later
"""Shows plans, results and grids as tables and pictures in IPython and Jupyter.

This file only attaches the hooks. What draws is imported when something is first shown.
"""

from __future__ import annotations

import sys
from typing import Any, Callable

from .pucch_python import Plan, Result

_SYMBOLS_PER_SLOT = (12, 14)
_SUBCARRIERS_PER_PRB = 12
_MOST_ANTENNAS = 8

_Show = Callable[[Any], "str | None"]


def _displays() -> Any:
    from . import displays
    return displays


def _list_html(items: Any) -> str | None:
    """For what Receiver.detect() and detect_many() return. A phone's slot may have no result."""
    def are_results(row: Any) -> bool:
        return isinstance(row, list) and all(isinstance(item, Result) for item in row)

    if items and are_results(items):
        return str(_displays().results_html(items))
    if all(map(are_results, items)) and any(items):
        return str(_displays().slots_html(items))
    return None


def _array_html(array: Any) -> str | None:
    """A grid is a plain array, so only its type and shape tell it from others."""
    is_grid = (array.dtype == "complex64" and array.ndim in (2, 3) and array.size
               and (array.ndim == 2 or len(array) <= _MOST_ANTENNAS)
               and array.shape[-2] in _SYMBOLS_PER_SLOT
               and array.shape[-1] % _SUBCARRIERS_PER_PRB == 0)
    return _displays().grid_html(array) if is_grid else None


class _Printer:
    """Leaves what is not ours to whatever would have shown it."""

    def __init__(self, kind: type, show: _Show, before: _Show | None) -> None:
        self._kind, self._show, self._before = kind, show, before

    def __call__(self, value: Any) -> Any:
        if type(value) is self._kind and (shown := self._show(value)):
            return shown
        if self._before:
            return self._before(value)
        own = getattr(value, "_repr_html_", None)  # Of a subclass, which a printer would hide
        return own() if callable(own) else None


def register() -> None:
    """Makes a notebook show a Plan, a Result, lists of Results and grids. Importing the package
    calls it, and calling it again changes nothing."""
    setattr(Plan, "_repr_html_", lambda plan: _displays().plan_html(plan))
    setattr(Result, "_repr_html_", lambda result: _displays().results_html([result]))
    get_shell = getattr(sys.modules.get("IPython"), "get_ipython", None)
    if get_shell is None or (shell := get_shell()) is None:
        return
    import numpy
    formatter = shell.display_formatter.formatters["text/html"]
    for kind, show in ((list, _list_html), (numpy.ndarray, _array_html)):
        before = formatter.for_type(kind)
        if not isinstance(before, _Printer):
            formatter.for_type(kind, _Printer(kind, show, before))
