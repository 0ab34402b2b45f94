# SPDX-License-Identifier: GPL-3.0-or-later
"""Gathers the site's sources in one folder, laid out as in the repository.

The Markdown is written for a forge, so the copies get what Sphinx needs beyond that: tables of
contents, a page for each folder that a link names, and no way to the instructor's answers.
"""

from __future__ import annotations

import os
import pathlib
import re
import shutil

HERE = pathlib.Path(__file__).resolve().parent
ROOT = HERE.parents[1]
LABS = ROOT / "examples/labs"
INSTRUCTOR = LABS / "instructor.md"

#: The navigation. Sphinx warns of a page that is missing here.
CONTENTS = {
    "Learn": ["docs/getting-started", "docs/tutorial", "examples/labs/README", "docs/glossary"],
    "Use": ["docs/command-line", "docs/blocks", "docs/api", "docs/over-the-air", "docs/your-cell",
            "docs/phones", "docs/import", "docs/recordings", "docs/decoding", "docs/analyze"],
    "Look up": ["docs/configuration", "docs/names", "reference/index", "docs/systems",
                "docs/limits", "The SigMF extension <docs/pucch.sigmf-ext>"],
    "Background": ["docs/standards", "docs/receiver", "docs/performance", "docs/proposals",
                   "docs/architecture"],
}
_LINK = re.compile(r"\[([^][]*)\]\((?!\w+:)([^)#\s]+)(#[^)]*)?\)")


def gather(folder: pathlib.Path) -> None:
    shutil.copytree(HERE / "reference", folder / "reference")
    handouts = sorted(LABS.glob("lab*.md"))
    endings = {
        ROOT / "README.md": "".join(_toctree(names, title) for title, names in CONTENTS.items()),
        LABS / "README.md": _toctree([handout.stem for handout in handouts]),
    }
    for page in [*endings, *ROOT.glob("docs/*.md"), *handouts]:
        text = page.read_text(encoding="utf-8") + endings.get(page, "")
        _write(page, text, folder)


def _toctree(names: list[str], caption: str = "") -> str:
    options = [":hidden:", *([f":caption: {caption}"] if caption else [])]
    return "\n".join(["", "```{toctree}", *options, "", *names, "```", ""])


def _place(path: pathlib.Path, folder: pathlib.Path) -> pathlib.Path:
    """Where a file of the repository goes, with its own folder made."""
    place = folder / ("index.md" if path == ROOT / "README.md" else path.relative_to(ROOT))
    place.parent.mkdir(parents=True, exist_ok=True)
    return place


def _write(page: pathlib.Path, text: str, folder: pathlib.Path) -> None:
    """Writes a page, and brings along what it links to."""
    def link(found: re.Match[str]) -> str:
        words, target = found[1], (page.parent / found[2]).resolve()
        if target == INSTRUCTOR:
            return words
        if target.is_dir():
            target = _page_of_folder(target, folder)
        elif target.is_file() and target.suffix != ".md":
            shutil.copyfile(target, _place(target, folder))
        path = os.path.relpath(_place(target, folder), _place(page, folder).parent)
        return f"[{words}]({path}{found[3] or ''})"

    _place(page, folder).write_text(_LINK.sub(link, text), encoding="utf-8")


def _page_of_folder(path: pathlib.Path, folder: pathlib.Path) -> pathlib.Path:
    """Its README, or else a list of its files, as a forge shows it."""
    page = path / "README.md"
    if not page.exists() and not _place(page, folder).exists():
        names = [entry.name + "/" * entry.is_dir() for entry in sorted(path.iterdir())
                 if not entry.name.startswith((".", "__"))]
        head = ["---", "orphan: true", "---", f"# The folder {path.relative_to(ROOT)}", ""]
        _write(page, "\n".join([*head, *(f"- [`{name}`]({name})" for name in names), ""]), folder)
    return page
