# SPDX-License-Identifier: GPL-3.0-or-later
"""A Sphinx extension that lets autodoc show the C++ module as it shows Python.

pybind11 gives a signature only as text, with types that are too long to read. So the defaults are
taken from that text, and the types from the stub.
"""

from __future__ import annotations

import ast
import re
from typing import Any

from gnuradio.pucch import docstrings, keys, pucch_python

_STUB = docstrings.read_stub()
_KEYS = keys.read_keys()
_PACKAGE = "gnuradio.pucch."
_ALIASES = {"_Samples": "numpy.ndarray", "_Bits": "Iterable[int] | str"}


def _stub_of(name: str) -> Any:
    """The stub's node for a name such as gnuradio.pucch.Receiver.detect, or None."""
    node: Any = _STUB
    for part in name.removeprefix(_PACKAGE).split("."):
        node = next((child for child in getattr(node, "body", []) if _name_of(child) == part), None)
    return node


def _name_of(node: ast.stmt) -> str:
    return ast.unparse(node.target) if isinstance(node, ast.AnnAssign) else getattr(
        node, "name", "")


def _type(annotation: ast.expr) -> str:
    return re.sub(r"\b_\w+", lambda alias: _ALIASES[alias[0]], ast.unparse(annotation))


def _function_of(name: str) -> Any:
    node = _stub_of(name)
    if isinstance(node, ast.ClassDef):
        return _stub_of(f"{name}.__init__")
    return node if isinstance(node, ast.FunctionDef) else None


def _signature(app: Any, what: str, name: str, bound: Any, options: Any, signature: Any,
               returned: Any) -> tuple[str, str | None] | None:
    if what not in ("class", "function", "method") or not _stub_of(name):
        return None
    if not (function := _function_of(name)):
        return "", None  # A class that only the module makes
    line = (bound.__init__ if what == "class" else bound).__doc__.partition("\n")[0]
    defaults = dict(re.findall(r"(\w+): [^:=]* = (.*?)(?=, \w+: |\) -> )", line))
    arguments = [argument.arg + (f"={defaults[argument.arg]}" if argument.arg in defaults else "")
                 for argument in function.args.args if argument.arg != "self"]
    if function.args.kwarg or function.args.kwonlyargs:
        arguments.append(f"**{function.args.kwarg.arg if function.args.kwarg else 'keys'}")
    return f"({', '.join(arguments)})", None if what == "class" else _type(function.returns)


def _keep_colon(app: Any, what: str, name: str, bound: Any, options: Any, lines: list[str]) -> None:
    """Napoleon takes what precedes an attribute's first colon for its type, so give it none."""
    if what in ("attribute", "property") and lines and ":" in lines[0]:
        lines[0] = f": {lines[0]}"


def _add_types(app: Any, what: str, name: str, bound: Any, options: Any, lines: list[str]) -> None:
    if isinstance(node := _stub_of(name), ast.AnnAssign):
        lines[:0] = [f"(``{_type(node.annotation)}``)"]
    elif function := _function_of(name):
        for argument in function.args.args:
            field = f":param {argument.arg}:"
            lines[:] = [new for line in lines for new in (
                [f":type {argument.arg}: {_type(argument.annotation)}", line]
                if line.startswith(field) else [line])]


def _is_key(app: Any, what: str, name: str, member: Any, skip: bool, options: Any) -> bool | None:
    """A key is also an attribute, but its class has already listed it."""
    for owner, groups in keys.GROUPS_OF_CLASS.items():
        if vars(getattr(pucch_python, owner)).get(name) is member:
            return any(key.name == name for group in groups for key in _KEYS[group]) or None
    return None


def setup(app: Any) -> None:
    app.connect("autodoc-process-signature", _signature)
    app.connect("autodoc-process-docstring", _keep_colon, priority=400)
    app.connect("autodoc-process-docstring", _add_types, priority=600)  # After napoleon
    app.connect("autodoc-skip-member", _is_key, priority=400)
