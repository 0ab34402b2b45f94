# SPDX-License-Identifier: GPL-3.0-or-later
"""The type stubs, against the bindings."""

import ast

import pytest
from gnuradio import pucch

from helpers import ROOT, parameters_of

STUBS = {node.name: node
         for node in ast.parse((ROOT / "python/pucch/pucch_python.pyi").read_text()).body
         if isinstance(node, (ast.ClassDef, ast.FunctionDef)) and node.name[0] != "_"}


def public(names):
    return {name for name in names if not name.startswith("_")}


def check_parameters(node, function):
    names = [argument.arg for argument in node.args.args]
    if not node.args.kwarg and not node.args.kwonlyargs and "__" not in names[-1]:
        assert names == parameters_of(function), node.name


def test_every_name_has_a_stub():
    assert set(STUBS) == public(vars(pucch.pucch_python))


@pytest.mark.parametrize("name", STUBS)
def test_a_stub_has_the_members_and_parameters_of_its_binding(name):
    node, bound = STUBS[name], getattr(pucch.pucch_python, name)
    if isinstance(node, ast.FunctionDef):
        return check_parameters(node, bound)
    members = {item.name if isinstance(item, ast.FunctionDef) else item.target.id: item
               for item in node.body if not isinstance(item, ast.Expr)}
    assert public(members) == public(vars(bound))
    for key, item in members.items():
        if isinstance(item, ast.FunctionDef) and (key == "__init__" or key[0] != "_"):
            check_parameters(item, getattr(bound, key))
