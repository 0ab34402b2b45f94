# SPDX-License-Identifier: GPL-3.0-or-later
"""Figures. They are made without pyplot, so no display is needed."""

from __future__ import annotations

import os

from matplotlib.figure import Figure

from ..files import create
from ..tables import printable

_LONGEST_NAME = 24


def literal(text: str) -> str:
    """Keeps Matplotlib from reading a name as mathematics, or hiding it from a legend."""
    return ("\u200b" if text.startswith("_") else "") + text.replace("$", r"\$")


def short_name(name: str) -> str:
    """A user's name, on one line that leaves room for the plot."""
    text = printable(name)
    return literal(text if len(text) <= _LONGEST_NAME
                   else text[:_LONGEST_NAME - 1] + "\N{HORIZONTAL ELLIPSIS}")


def kind_of(path: str | os.PathLike[str]) -> str:
    kind = os.path.splitext(path)[1].lstrip(".").lower()
    if kind not in ("png", "svg", "pdf"):
        raise ValueError(f"{os.fspath(path)}: a plot's name must end in .png, .svg or .pdf")
    return kind


def save(figure: Figure, path: str | os.PathLike[str], force: bool = False) -> None:
    kind = kind_of(path)
    with create(path, force) as file:
        figure.savefig(file, format=kind, dpi=110)
