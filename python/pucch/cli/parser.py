# SPDX-License-Identifier: GPL-3.0-or-later
"""An argument parser whose refusals are one line, and suggest what was meant."""

from __future__ import annotations

import argparse
import difflib
import re
from typing import Any, Iterable, NoReturn, Sequence

# Where the nearest spelling would be no help.
_ELSEWHERE = {("pucch rx", "--plot"): "'pucch analyze --html FILE' draws a recording",
              ("pucch rx", "--html"): "'pucch analyze --html FILE' draws a recording",
              ("pucch analyze", "--plot"): "did you mean --html?",
              ("pucch conformance", "--plot"): "did you mean --html?"}
_LEAST_LIKENESS = 0.65


def _suggestion(word: str, known: Iterable[str]) -> str:
    """The names that `word` abbreviates, or else the one that is spelt most like it."""
    names = {name.lstrip("-"): name for name in known}
    stem = word.lstrip("-").lower().replace("_", "-")
    near = ([name for name in names if name == stem]
            or [name for name in names if stem and name.startswith(stem)]
            or [name for name in names if stem in name.split("-")]
            or difflib.get_close_matches(stem, names, 1, _LEAST_LIKENESS))
    return f"did you mean {' or '.join(names[name] for name in near)}?" if near else ""


class Parser(argparse.ArgumentParser):
    def __init__(self, **keywords: Any) -> None:
        super().__init__(**keywords)
        # Otherwise -10:1:0 and -1e6 would be taken for options.
        self._negative_number_matcher = re.compile(r"^-\.?\d")
        #: The names of its subcommands, if it has any.
        self.commands: list[str] = []

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see '{self.prog} --help')")

    def _refuse_unknown(self, words: Sequence[str]) -> None:
        """Before parsing, which would first blame a required flag that was only misspelt."""
        flags = [flag for flag in self._option_string_actions if flag.startswith("--")]
        for word in words:
            if word == "--":
                return
            flag = word.partition("=")[0]
            if re.fullmatch(r"--?[^\W\d][\w-]*", flag):
                if flag not in self._option_string_actions and not (
                        self.allow_abbrev and any(known.startswith(flag) for known in flags)):
                    hint = _ELSEWHERE.get((self.prog, flag)) or _suggestion(flag, flags)
                    self.error(f"unknown flag {flag}" + f": {hint}" * bool(hint))
            elif word in self.commands:
                return
            elif self.commands:
                hint = (_suggestion(word, [*self.commands, *flags])
                        or f"choose from {', '.join(self.commands)}")
                self.error(f"unknown command {word!r}: {hint}")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """Leaves nothing over, so that a refusal points to the subcommand's own help."""
        self._refuse_unknown(args or [])
        parsed, left = super().parse_known_args(args, namespace)
        if left:
            self.error(f"unrecognized arguments: {' '.join(left)}")
        return parsed, left
