# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the manual's tables of keys again, from python/pucch/keys.csv.

A page asks for a table with `<!-- keys: GROUP -->` or `<!-- names: GROUP -->`, and all that stands
between there and `<!-- end -->` is replaced. `./run docs --redraw` runs this.
"""

from __future__ import annotations

import pathlib
import re

from gnuradio.pucch.keys import Key, read_keys

PAGES = sorted(pathlib.Path(__file__).resolve().parent.glob("*.md"))
_TABLE = re.compile(r"^(<!-- (keys|names): (\w+) -->\n).*?(?=^<!-- end -->)", re.M | re.S)


def _table(heads: list[str], rows: list[list[str]]) -> str:
    """Leaves out a column that is empty in every row."""
    columns = [column for column in zip(heads, *rows) if any(column[1:])]
    head, *body = ("| " + " | ".join(row) + " |" for row in zip(*columns))
    return "\n".join([head, "|---" * len(columns) + "|", *body])


def keys_table(keys: list[Key]) -> str:
    return _table(["key", "meaning", "values", "default"],
                  [[f"`{key.name}`", key.description, key.values, key.default] for key in keys])


def _symbol(text: str) -> str:
    return re.sub(r"\^\{(.*?)\}", r"<sup>\1</sup>", re.sub(r"_\{(.*?)\}", r"<sub>\1</sub>", text))


def names_table(keys: list[Key]) -> str:
    rows = [[text.replace("; ", "<br>")
             for text in (f"`{key.name}`", key.rrc, _symbol(key.symbol), key.clause, key.matlab)]
            for key in keys]
    return _table(["key", "in RRC", "symbol", "clause", "in MATLAB"],
                  [row for row in rows if any(row[1:])])


def with_fresh_tables(page: str) -> str:
    groups, tables = read_keys(), {"keys": keys_table, "names": names_table}
    return _TABLE.sub(lambda found: f"{found[1]}\n{tables[found[2]](groups[found[3]])}\n\n", page)


def main() -> None:
    for path in PAGES:
        text = path.read_text(encoding="utf-8")
        if (fresh := with_fresh_tables(text)) != text:
            path.write_text(fresh, encoding="utf-8")


if __name__ == "__main__":
    main()
