# SPDX-License-Identifier: GPL-3.0-or-later
"""Gives the C++ module its docstrings.

They are written in pucch_python.pyi, where editors find them, and in keys.csv. attach() copies them
to the bindings, where help() and Sphinx find them.
"""

from __future__ import annotations

import ast
import inspect
import os
from typing import Any, Iterator

from . import pucch_python
from .keys import GROUPS_OF_CLASS, Key, read_keys

_HEADINGS = {"nr": "The keys of an NR resource", "lte": "The keys of an LTE resource",
             "resource": "The keys of any resource", "tdd": "The keys of a TDD pattern",
             "impairments": "The keys of the impairments"}
_STANDARDS = {"nr": "NR: ", "lte": "LTE: "}


def read_stub() -> ast.Module:
    with open(os.path.join(os.path.dirname(__file__), "pucch_python.pyi"), "rb") as file:
        return ast.parse(file.read())


def attach() -> None:
    keys, stub = read_keys(), read_stub()
    for name, text in _docstrings(stub).items():
        groups = [keys[group] for group in GROUPS_OF_CLASS.get(name, [])]
        _document(pucch_python, name, _with_keys(text, groups))
    for node in stub.body:
        if isinstance(node, ast.ClassDef):
            own = [key for group in GROUPS_OF_CLASS.get(node.name, []) for key in keys[group]]
            for name, text in {**_meanings(own), **_docstrings(node)}.items():
                _document(getattr(pucch_python, node.name), name, text)


def _docstrings(parent: ast.Module | ast.ClassDef) -> dict[str, str]:
    """By name. That of an attribute is the string which follows it."""
    texts = {}
    for node, following in zip(parent.body, [*parent.body[1:], None]):
        if isinstance(node, (ast.ClassDef, ast.FunctionDef)):
            texts[node.name] = ast.get_docstring(node)
        elif isinstance(node, ast.AnnAssign) and isinstance(following, ast.Expr):
            texts[ast.unparse(node.target)] = inspect.cleandoc(ast.literal_eval(following.value))
    return {name: text for name, text in texts.items() if text}


def _document(owner: Any, name: str, text: str) -> None:
    bound = vars(owner).get(name)  # A nested key has no attribute
    if isinstance(bound, (type, property)):
        bound.__doc__ = text
    elif bound is not None:
        signature = bound.__doc__.partition("\n")[0]
        pucch_python._set_doc(getattr(owner, name), f"{signature}\n\n{text}\n")


def _meanings(keys: list[Key]) -> dict[str, str]:
    """By name. A key of both standards has both of its meanings."""
    texts: dict[str, list[str]] = {}
    for key in keys:
        texts.setdefault(key.name, []).append(_STANDARDS.get(key.group, "") + key.description)
    return {name: "\n".join(_wrapped(" ".join(parts))) for name, parts in texts.items()}


def _with_keys(text: str, groups: list[list[Key]]) -> str:
    """A class's docstring, with a list of its keys before the example."""
    if not groups:
        return text
    before, heading, example = text.partition("Example:")
    return before + "".join(map(_key_list, groups)) + heading + example


def _key_list(keys: list[Key]) -> str:
    lines = [f"**{_HEADINGS.get(keys[0].group, 'The keys')}**", ""]
    for key in keys:
        default = "It is " if key.default.startswith("required") else "Default: "
        text = f"{key.description} Values: {key.values}. {default}{key.default}."
        lines += [f"`{key.name}`", *(f"    {line}" for line in _wrapped(text))]
    return "\n".join(lines) + "\n\n"


def _wrapped(text: str, width: int = 84) -> Iterator[str]:
    """As textwrap.wrap(), which would double the time that attach() adds to each import."""
    while len(text) > width:
        end = text.rindex(" ", 0, width + 1)
        yield text[:end]
        text = text[end + 1:]
    yield text
