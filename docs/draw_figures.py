# SPDX-License-Identifier: GPL-3.0-or-later
"""Redraws every figure of the tutorial.

The plots are made by running the code in tutorial.md, and the diagrams by diagrams.py.
"""

from __future__ import annotations

import argparse
import contextlib
import io
import pathlib
import re
from typing import Any, NamedTuple
from unittest import mock

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from PIL import Image

import diagrams

DOCS = pathlib.Path(__file__).resolve().parent
DOTS_PER_INCH = 125  # A figure of 8 inches is then 1000 pixels wide


class Example(NamedTuple):
    """A program of the tutorial, with the output and the plot that the page shows after it."""

    code: str
    printed: str
    image: str


class Outcome(NamedTuple):
    """What a program did when it ran."""

    figure: Figure
    printed: str
    variables: dict[str, Any]


def read_examples(page: str) -> list[Example]:
    """Each block of Python must be followed by its output, if it has any, and then by its plot."""
    examples = []
    for part in re.split(r"^```python\n", page, flags=re.M)[1:]:
        code, _, rest = part.partition("```\n")
        shown = re.match(r"\s*(?:```text\n([^`]*)```\s*)?"
                         r"!\[[^]]*\]\(images/tutorial/([\w-]+-plot\.png)\)", rest)
        if not shown:
            raise ValueError(f"no image named NAME-plot.png follows this code:\n{code}")
        examples.append(Example(code, shown[1] or "", shown[2]))
    return examples


def run(example: Example) -> Outcome:
    """Runs a program with Matplotlib's default settings, and keeps the figure that it shows."""
    plt.switch_backend("agg")
    plt.rcdefaults()
    variables: dict[str, Any] = {}
    with mock.patch.object(plt, "show"), contextlib.redirect_stdout(io.StringIO()) as printed:
        exec(compile(example.code, f"the code for {example.image}", "exec"), variables)
    [figure] = map(plt.figure, plt.get_fignums())
    plt.close(figure)
    return Outcome(figure, printed.getvalue(), variables)


def save(figure: Figure, path: pathlib.Path) -> None:
    """Writes a PNG with a palette, which is less than half the size, and has no date or version."""
    full = io.BytesIO()
    figure.savefig(full, format="png", dpi=DOTS_PER_INCH)
    Image.open(full).convert("RGB").quantize(256).save(path, optimize=True)
    print(path)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=pathlib.Path, default=DOCS / "images/tutorial",
                        help="where the images go (default: docs/images/tutorial)")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for example in read_examples((DOCS / "tutorial.md").read_text(encoding="utf-8")):
        save(run(example).figure, folder / example.image)
    plt.rcdefaults()
    for name, draw in diagrams.DIAGRAMS.items():
        save(draw(), folder / name)


if __name__ == "__main__":
    main()
