# SPDX-License-Identifier: GPL-3.0-or-later
"""The parts of an HTML page that needs no other file. All text is escaped here."""

from __future__ import annotations

import base64
import html
import io
from typing import Any, Iterable, Sequence

_STYLE = """body { font: 15px sans-serif; margin: 2em auto; max-width: 72em; color: #222 }
table { border-collapse: collapse } th, td { padding: 2px 10px; text-align: right }
th { border-bottom: 1px solid #888 } img { max-width: 100% }"""


def element(tag: str, text: str) -> str:
    return f"<{tag}>{html.escape(text)}</{tag}>"


def image(figure: Any, description: str) -> str:
    """A Matplotlib figure."""
    png = io.BytesIO()
    figure.savefig(png, format="png", dpi=100)
    return (f'<img alt="{html.escape(description)}" src="data:image/png;base64,'
            f'{base64.b64encode(png.getvalue()).decode()}">')


def table(header: Sequence[str], rows: Iterable[tuple[Sequence[str], str]]) -> str:
    """Each row is its cells and its class."""
    def row(tag: str, cells: Sequence[str], kind: str = "") -> str:
        inner = "".join(element(tag, cell) for cell in cells)
        return f'<tr class="{html.escape(kind)}">{inner}</tr>'

    return "\n".join(["<table>", row("th", header), *(row("td", *each) for each in rows),
                      "</table>"])


def page(title: str, style: str, parts: Iterable[str]) -> str:
    return "\n".join(['<!DOCTYPE html><html lang="en"><meta charset="utf-8">',
                      f"{element('title', title)}<style>{_STYLE}\n{style}</style>", *parts,
                      "</html>\n"])
