# SPDX-License-Identifier: GPL-3.0-or-later
"""What help() shows, and the keys that it and the manual's tables take from keys.csv."""

import doctest
import inspect
import pydoc
import re
import runpy
import types

import numpy as np
import pytest
from gnuradio import blocks, gr, pucch
from gnuradio.pucch.keys import GROUPS_OF_CLASS, read_keys

from helpers import ROOT, parameters_of

NAMES = [name for name in pucch.__all__ if callable(getattr(pucch, name))]
KEYS = read_keys()
TABLES = runpy.run_path(str(ROOT / "docs/write_tables.py"))


def text_of(thing):
    """Its own docstring, without the signature that pybind11 puts first."""
    return re.sub(r"\A\w+\(.*\) -> .*", "", thing.__doc__ or "").strip()


def with_members(name):
    owner = getattr(pucch, name)
    members = vars(owner) if inspect.isclass(owner) else {}
    return {name: owner, **{f"{name}.{key}": getattr(owner, key) for key, member in members.items()
                            if key[0] != "_" and (callable(member) or hasattr(member, "__get__"))}}


def arguments_of(name):
    """None for a class that only the module makes, and none for one that takes keys."""
    thing = getattr(pucch, name)
    if inspect.isclass(thing) and isinstance(thing.__init__, types.WrapperDescriptorType):
        return None
    names = parameters_of(thing.__init__ if inspect.isclass(thing) else thing)
    return [] if name in GROUPS_OF_CLASS else [each for each in names if each != "self"]


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_and_its_members_have_docstrings(name):
    lacking = [key for key, thing in with_members(name).items() if not text_of(thing)]
    assert not lacking, ", ".join(lacking)


@pytest.mark.parametrize("name", [name for name in NAMES if arguments_of(name) is not None])
def test_what_can_be_called_explains_its_arguments_and_has_an_example(name):
    text = text_of(getattr(pucch, name))
    assert ">>> " in text
    if name != "Scenario":  # Its arguments are its attributes
        assert [each for each in arguments_of(name)
                if not re.search(rf"^ +\**{each}: ", text, re.M)] == []


@pytest.mark.parametrize("name", NAMES)
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    for key, thing in with_members(name).items():
        imports = {"np": np, "blocks": blocks, "gr": gr, "pucch": pucch}
        runner.run(doctest.DocTestParser().get_doctest(text_of(thing), imports, key, None, 0))
    assert runner.failures == 0


def test_help_gives_the_keys_and_keeps_the_signatures():
    text = " ".join(pydoc.plain(pydoc.render_doc(pucch.Resource)).replace("|", "").split())
    assert "It applies to formats 0 and 1. Values: 0 to 11. Default: 0." in text
    assert "`delta_shift`" in text and text.index("The keys of an LTE") < text.index("Example:")
    assert pucch.Receiver.detect.__doc__.startswith("detect(self: ")


def test_every_key_that_the_library_reads_is_described():
    source = "".join(path.read_text() for path in (ROOT / "lib").rglob("*.cc")
                     if path.parent.name != "blocks")  # Theirs are the keys of messages
    read = set(re.findall(r'visit\("(\w+)"', source))
    described = {key.name.split(".")[-1] for group in KEYS.values() for key in group}
    assert len(read) > 90 and read - described == set()


@pytest.mark.parametrize("name", GROUPS_OF_CLASS)
def test_every_key_that_is_described_is_known_to_its_class(name):
    def error_of(key):
        outer, _, inner = key.partition(".")
        value = {inner: 1} if inner else 1
        is_list = inner and outer in ("resource_sets", "sr", "csi")
        try:
            getattr(pucch, name)(**{outer: [value] if is_list else value})
        except (TypeError, ValueError) as error:
            return str(error)
        return ""

    assert "unknown" in error_of("no_such_key")
    assert [key.name for group in GROUPS_OF_CLASS[name] for key in KEYS[group]
            if "unknown" in error_of(key.name)] == []


def test_the_plain_defaults_are_those_of_the_library():
    made = {"carrier": pucch.Carrier(), "nr": pucch.Resource(format="1"), "dci": pucch.Dci(),
            "lte": pucch.Resource(format="1a"), "channel": pucch.Channel()}
    checked = {(group, key.name): (float({"true": 1, "false": 0}.get(key.default, key.default)),
                                   float(getattr(thing, key.name) or 0))
               for group, thing in made.items() for key in KEYS[group]
               if re.fullmatch(r"\d+|true|false", key.default)}
    assert len(checked) > 30
    assert {key: pair for key, pair in checked.items() if pair[0] != pair[1]} == {}


@pytest.mark.parametrize("page", ["configuration.md", "names.md"])
def test_the_tables_of_keys_are_fresh(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    assert TABLES["with_fresh_tables"](text) == text, "run ./run docs --redraw"
    assert TABLES["with_fresh_tables"](text.replace("| `occ_index`", "| `stale`")) == text


def test_the_version_is_the_projects():
    assert f"gr-pucch VERSION {pucch.__version__} " in (ROOT / "CMakeLists.txt").read_text()
