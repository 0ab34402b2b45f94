# SPDX-License-Identifier: GPL-3.0-or-later
"""Fuzzes the text forms of `pucch import`. Usage: fuzz_import.py SECONDS

Like fuzz_scenario.py, it keeps each mutation that steps from one line to another in a new way. Any
error but ValueError is a finding, and so is text of the input that reaches the scenario. tshark is
kept off the path, so hex is read only up to where it would be decoded.
"""

import os
import pathlib
import re
import sys

from gnuradio.pucch import rrc
from gnuradio.pucch.rrc import draft, forms, importer, writer
from gnuradio.pucch.rrc.message import Notes

from guided import fuzz

sys.path.insert(0, str(pathlib.Path(__file__).parents[1] / "python"))
import rrc_helpers as messages  # noqa: E402

SECRET = "zqxj"
MARKS = [*"{ } [ ] , : \" ' < > </ /> -- /* # 0 1 2 7 -1 275 99999 0x 'B 'H NULL ²".split(), SECRET,
         "\n", "    ", "\0", "\n# ue 1\n", "\n10:00:00 rnti=0x47 ", "\nFrame 2: ", "Item 0", ""]
TOKEN = re.compile(r"[\w-]+|\s+|.")


def seeds():
    handover = messages.nr_change(messages.cell_group(sync={
        "spCellConfigCommon": {"physCellId": 3, **messages.NR_COMMON}, "newUE-Identity": 5}))
    texts = [form(log) for form in messages.FORMS.values()
             for log in (messages.NR_LOG, messages.LTE_LOG, [messages.NR_LOG[1], handover])]
    return texts + [
        messages.SIB_CONF, "0 nr DL-CCCH 20 40 04\n0000: 01 02\n0x01, 0x02,\n0x03\n",
        "# Cell 0x01: pci=1 mode=TDD n_rb_ul=25 ul_mu=1 delta_pucch_shift=1 n_rb_cqi=1 n_cs_an=0 "
        "ACK/NACK=1\n10:00:00.0 [PHY] UL 0001 01 003d 1.2 PUCCH\n" + texts[1],
        messages.FORMS["srsran"]([messages.nr_setup(b"\1"), messages.NR_GROUP])]


def read(text):
    notes = Notes()
    try:
        found = forms.read(text.encode(), None, notes)
        keys = importer.keys_of(found, None, draft.Options(7, 162), [70], [], notes)
        written = writer.to_yaml(keys, ["input"], notes)
        importer.check(written)
    except ValueError as error:
        written = str(error)
    assert SECRET not in written


def steps_of(text):
    steps, last = set(), None

    def trace(frame, event, argument):
        nonlocal last
        # The tree's methods take most steps, and no new ones.
        if "/rrc/" not in frame.f_code.co_filename or frame.f_code.co_filename.endswith("tree.py"):
            return None
        steps.add((last, last := (frame.f_code, frame.f_lineno)))
        return trace

    sys.settrace(trace)
    try:
        read(text)
    finally:
        sys.settrace(None)
    return steps


def mutated(rng, corpus, words):
    tokens = TOKEN.findall(rng.choice(corpus))
    for _ in range(rng.choice([1, 1, 2, 4])):
        place, start = rng.randint(0, len(tokens)), rng.randint(0, len(tokens))
        if rng.random() < 0.3:  # Another number leaves the syntax whole, and so gets further
            numbers = [index for index, token in enumerate(tokens) if token.isdigit()]
            place = rng.choice(numbers or [0])
            tokens[place:place + 1] = [str(rng.randrange(rng.choice([3, 20, 1100])))]
        else:
            tokens[place:place + rng.choice([0, 1, 1, 1, 5, 40])] = rng.choice(
                [[rng.choice(MARKS)], [rng.choice(words)], tokens[start:start + 40]])
    return "".join(tokens)[:100_000]


def main(seconds):
    os.environ["PATH"] = ""
    # Every name that the importer knows.
    words = sorted({word for path in pathlib.Path(rrc.__file__).parent.glob("*.py")
                    for word in re.findall(r'"([A-Za-z][\w-]+)"', path.read_text())})
    corpus = seeds()
    fuzz(seconds, corpus, words, mutated, steps_of)


if __name__ == "__main__":
    main(*sys.argv[1:])
