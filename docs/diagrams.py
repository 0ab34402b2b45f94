# SPDX-License-Identifier: GPL-3.0-or-later
"""The diagrams of the tutorial and the labs, which draw_figures.py saves.

Each is drawn on a canvas that is 80 units wide, with ten units to the inch and y pointing up.
Positions of symbols, channels and sequences are asked of the module, not typed in.
"""

from __future__ import annotations

from typing import Any, Callable, Sequence

import numpy as np
from gnuradio import pucch
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyArrowPatch, Polygon, Rectangle

# The colours of Matplotlib's style "tableau-colorblind10", which the tutorial's plots use.
BLUE, PALE_BLUE = "#006ba4", "#a2c8ec"
ORANGE, PALE_ORANGE, DARK_ORANGE = "#ff800e", "#ffbc79", "#c85200"
GREY, PALE_GREY, DARK_GREY = "#ababab", "#eeeeee", "#595959"
WHITE, BLACK = "#ffffff", "#000000"
KIND_COLOURS = {"data": PALE_BLUE, "dmrs": ORANGE}

Point = tuple[float, float]
LTE = pucch.Carrier(standard="lte", n_prb=25)


class Canvas:
    """A blank figure, with the few shapes that the diagrams are made of."""

    def __init__(self, height: float) -> None:
        self.figure = Figure(figsize=(8, height / 10))
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, 80), ylim=(0, height))
        self.axes.set_axis_off()

    def text(self, x: float, y: float, words: str, ha: str = "center", size: float = 10,
             **style: Any) -> None:
        self.axes.text(x, y, words, ha=ha, va="center", size=size, **style)

    def title(self, x: float, y: float, words: str, ha: str = "center") -> None:
        self.text(x, y, words, ha, size=10.5, weight="bold")

    def box(self, x: float, y: float, width: float, height: float, fill: str = WHITE,
            words: str = "", size: float = 10, edge: str = DARK_GREY, line: float = 0.7) -> None:
        self.axes.add_patch(Rectangle((x, y), width, height, fc=fill, ec=edge, lw=line))
        self.text(x + width / 2, y + height / 2, words, size=size,
                  color=WHITE if fill in (BLUE, DARK_GREY) else BLACK)

    def row(self, x: float, y: float, width: float, height: float, fills: Sequence[str],
            words: Sequence[object] = (), size: float = 10) -> None:
        """Boxes side by side, each of the given width."""
        for i, fill in enumerate(fills):
            self.box(x + i * width, y, width, height, fill, str(words[i]) if words else "", size)

    def disc(self, x: float, y: float, radius: float, fill: str, words: str = "",
             edge: str = DARK_GREY) -> None:
        self.axes.add_patch(Circle((x, y), radius, fc=fill, ec=edge, lw=0.7, zorder=2))
        self.text(x, y, words, color=WHITE if fill == BLUE else BLACK)

    def line(self, xs: Any, ys: Any, colour: str = DARK_GREY, width: float = 1,
             **style: Any) -> None:
        self.axes.plot(xs, ys, color=colour, lw=width, **style)

    def arrow(self, start: Point, end: Point, colour: str = DARK_GREY, width: float = 1.2,
              both: bool = False, head: float = 11, **style: Any) -> None:
        self.axes.add_patch(FancyArrowPatch(
            start, end, arrowstyle="<|-|>" if both else "-|>", mutation_scale=head, color=colour,
            lw=width, shrinkA=0, shrinkB=0, zorder=3, **style))

    def zoom(self, *corners: Point) -> None:
        """The pale wedge between a small thing and its enlargement."""
        self.axes.add_patch(Polygon(corners, fc=PALE_GREY, ec="none", zorder=0))

    def key(self, x: float, y: float, fill: str, words: str) -> None:
        self.box(x, y - 0.8, 1.6, 1.6, fill)
        self.text(x + 2.4, y, words, "left")


def kinds(resource: pucch.Resource) -> list[str]:
    """What each symbol of an NR resource holds."""
    return [row.kind for row in pucch.plan(pucch.Carrier(), resource, 0).symbols]


def signs(cover: Sequence[int]) -> list[str]:
    return ["+" if value > 0 else "−" for value in cover]


def purpose() -> Figure:
    c = Canvas(42)
    for x, name in ((14, "Base station"), (60, "Phone")):
        c.box(x - 7, 37, 14, 4, PALE_GREY, name, 11)
        c.line([x, x], [4.5, 37], width=1.5)
    messages = [("a block of data", False, "It arrives damaged."),
                ("NACK: “Please send that again.”", True, ""),
                ("the same block again", False, "The two copies\ntogether decode."),
                ("ACK: “I got it.”", True, ""),
                ("SR: “I have data to send.”", True, "The user taps\n“send”."),
                ("CSI: “This is how well I hear you.”", True, "A report is due.")]
    for i, (words, is_uplink, note) in enumerate(messages):
        y = 33 - 5.2 * i
        colour = BLUE if is_uplink else DARK_GREY
        start, end = (60, 14) if is_uplink else (14, 60)
        c.arrow((start, y), (end, y), colour, 2.2 if is_uplink else 1, head=15)
        c.text(37, y + 1.5, words, color=colour, size=11, weight="bold" if is_uplink else "normal")
        c.text(61.5, y, note, "left")
    c.arrow((7, 32), (7, 9))
    c.text(5, 21, "Time", rotation=90)
    c.arrow((17, 2), (22, 2), width=1)
    c.text(23, 2, "downlink", "left")
    c.arrow((42, 2), (37, 2), BLUE, 2.2)
    c.text(43, 2, "uplink, on PUCCH", "left")
    return c.figure


def grid() -> Figure:
    c = Canvas(47)
    c.title(40, 45, "One frame: 10 ms, which is 10 slots at a spacing of 15 kHz")
    c.row(8, 39.5, 6.6, 3.5, [PALE_BLUE if slot == 2 else WHITE for slot in range(10)],
          [f"slot {slot}" for slot in range(10)], 9)
    c.zoom((21.2, 39.5), (27.8, 39.5), (36, 31), (8, 31))
    c.title(22, 32.6, "One slot: 1 ms")
    for prb in range(6):
        c.row(8, 7 + 4 * prb, 2, 4, [PALE_BLUE if prb == 1 else WHITE] * 14)
        c.text(6.6, 9 + 4 * prb, str(prb), size=9)
    c.text(3.4, 19, "Frequency (PRB number)", rotation=90)
    c.zoom((36, 11), (36, 15), (44, 31), (44, 7))
    c.title(58, 32.6, "One PRB in that slot")
    for subcarrier in range(12):
        c.row(44, 7 + 2 * subcarrier, 2, 2, [PALE_BLUE] * 14)
    c.box(68, 27, 2, 2, ORANGE)
    c.text(69, 36.5, "one resource element", color=DARK_ORANGE, weight="bold")
    c.arrow((69, 35.3), (69, 29), DARK_ORANGE)
    c.arrow((73.6, 7), (73.6, 31), both=True)
    c.text(76, 19, "12 subcarriers: 180 kHz", rotation=90)
    for left in (8, 44):
        for symbol in range(14):
            c.text(left + 1 + 2 * symbol, 5.6, str(symbol), size=8.5)
        c.text(left + 14, 2.8, "Time (OFDM symbol number)")
    return c.figure


def shifts() -> Figure:
    c = Canvas(35)
    c.title(25, 33, "The phase that a shift gives each subcarrier")
    for row, shift in enumerate((0, 1, 2, 6)):
        y = 27.5 - 5.8 * row
        c.text(1, y, f"shift {shift}", "left")
        for k in range(12):
            x, tip = 9 + 3.4 * k, 1.5 * np.exp(2j * np.pi * shift * k / 12)
            c.disc(x, y, 1.5, WHITE, edge=GREY)
            c.arrow((x, y), (x + tip.real, y + tip.imag), BLACK, 1.1, head=7)
    for k in range(12):
        c.text(9 + 3.4 * k, 6.3, str(k))
    c.text(27.7, 3.3, "Subcarrier k")

    c.title(65.5, 33, "Format 0: the shift is the bit")
    centre, radius = 65.5 + 17.5j, 8
    circle = centre + radius * np.exp(2j * np.pi * np.linspace(0, 1, 100))
    c.line(circle.real, circle.imag, GREY, zorder=0)
    uses = {0: (BLUE, "phone A: NACK"), 6: (BLUE, "phone A: ACK"),
            3: (ORANGE, "B:\nNACK"), 9: (ORANGE, "B:\nACK")}
    for shift in range(12):
        direction = 1j * np.exp(-2j * np.pi * shift / 12)
        fill, words = uses.get(shift, (WHITE, ""))
        at, label = centre + radius * direction, centre + (radius + 3.9) * direction
        c.disc(at.real, at.imag, 1.6, fill, str(shift))
        c.text(label.real, label.imag, words, size=9.5)
    c.text(centre.real, centre.imag, "the 12\ncyclic shifts", color=DARK_GREY)
    return c.figure


def covers() -> Figure:
    c = Canvas(37)
    cover_a, cover_b = (1, 1, 1, 1), (1, -1, 1, -1)
    for i in range(4):
        c.text(33 + 8 * i, 32.6, ("first", "second", "third", "fourth")[i])
    c.title(45, 35.2, "Four data symbols, on the same PRB and shift")
    for y, name, cover, fill in ((27.0, "a", cover_a, PALE_BLUE), (22, "b", cover_b, PALE_ORANGE)):
        c.text(1, y + 2, f"Phone {name.upper()} sends the value {name}\n"
               f"with the cover {' '.join(signs(cover))}", "left")
        c.row(29, y, 8, 4, [fill] * 4, [sign + name for sign in signs(cover)], 12)
    c.text(1, 18, "The base station hears the sum", "left")
    c.row(29, 16, 8, 4, [PALE_GREY] * 4, [f"a {sign} b" for sign in signs(cover_b)], 12)
    c.line([1, 79], [13.7, 13.7], GREY)
    for y, name, cover, fill in ((7.5, "a", cover_a, PALE_BLUE), (2, "b", cover_b, PALE_ORANGE)):
        c.text(1, y + 2, f"It multiplies that by {name.upper()}'s cover", "left")
        terms = [("a" if sign > 0 else "−a") + (" + b" if sign * b > 0 else " − b")
                 for sign, b in zip(cover, cover_b)]
        c.row(29, y, 8, 4, [WHITE] * 4, terms, 12)
        c.arrow((61.5, y + 1.5), (70.5, y + 1.5))
        c.text(65.7, y + 3, "and adds")
        c.box(71, y, 7, 4, fill, f"4{name}", 12)
    return c.figure


def hopping() -> Figure:
    c = Canvas(38)
    n_prb, bottom, step = 25, 7, 1.05
    height = n_prb * step
    # Two paths, 0.33 µs apart, which nearly cancel in the middle of PRB 0.
    prb = np.linspace(0, n_prb, 400)
    gain_db = 20 * np.log10(abs(1 - 0.88 * np.exp(2j * np.pi * (prb - 0.5) * 180e3 * 0.33e-6)))
    c.title(16.5, 35.6, "The channel")
    c.box(7, bottom, 19, height)
    c.line(20 + 0.6 * gain_db, bottom + step * prb, BLACK, 1.8)
    for level_db in (-20, -10, 0):
        c.line([20 + 0.6 * level_db] * 2, [bottom - 0.5, bottom])
        c.text(20 + 0.6 * level_db, bottom - 1.7, str(level_db).replace("-", "−"), size=9)
    c.text(16.5, 2.6, "Gain (dB)")
    c.text(20.5, 8.2, "a deep fade", color=DARK_ORANGE, size=9.5, weight="bold")
    c.text(2, bottom + height / 2, "Frequency (PRB number)", rotation=90)
    for number in range(0, n_prb, 6):
        c.text(6.3, bottom + step * (number + 0.5), str(number), "right", 9)

    for left, second, name in ((30, None, "Without hopping"), (56, n_prb - 1, "With hopping")):
        c.title(left + 11.2, 35.6, name)
        c.box(left, bottom, 22.4, height, PALE_GREY)
        resource = pucch.Resource(format="1", second_hop_prb=second)
        for row in pucch.plan(pucch.Carrier(n_prb=n_prb), resource, 0).symbols:
            c.box(left + 1.6 * row.symbol, bottom + step * row.start_prb, 1.6, step, BLUE,
                  edge=WHITE, line=0.4)
        for symbol in (0, 7, 13):
            c.text(left + 1.6 * (symbol + 0.5), bottom - 1.7, str(symbol), size=9)
        c.text(left + 11.2, 2.6, "Time (symbol number)")
    c.text(41.2, 11.3, "The whole PUCCH\nis in the fade.")
    c.text(61.4, 12, "The first\nhop is in\nthe fade.")
    c.text(73, 28.2, "The second\nhop gets\nthrough.")
    c.arrow((67.2, bottom + step), (67.2, bottom + height - step), BLUE)
    return c.figure


def dmrs() -> Figure:
    c = Canvas(36)
    symbols = np.arange(14)

    def phase(symbol: Any) -> Any:
        return 12.5 + 1.15 * symbol + 1.6 * np.sin((symbol - 1) / 2.1)

    for left, additional in ((5, False), (44, True)):
        held = kinds(pucch.Resource(format="3", additional_dmrs=additional))
        where = symbols[np.array(held) == "dmrs"]
        x = left + 2.5 * (symbols + 0.5)
        estimate = np.interp(symbols, where, phase(where))
        c.title(left + 17.5, 34, f"{len(where)} DMRS symbols, and {14 - len(where)} for data")
        c.row(left, 7, 2.5, 3, [KIND_COLOURS[kind] for kind in held], list(range(14)), 9)
        c.arrow((left, 10), (left, 31.5))
        c.text(left - 1.8, 21, "Phase of the channel", rotation=90)
        c.text(left + 17.5, 5.2, "Time (symbol number)")
        c.axes.fill_between(x, phase(symbols), estimate, color=PALE_GREY)
        c.line(x, phase(symbols), BLACK, 1.6)
        c.line(x, estimate, BLUE, 1.8, ls="--")
        for symbol in where:
            c.line([x[symbol]] * 2, [10, phase(symbol)], ORANGE, ls=":")
            c.line(x[symbol], phase(symbol), ORANGE, marker="o", ms=8, mec=BLACK)
    c.key(5, 1.8, ORANGE, "DMRS")
    c.key(15, 1.8, PALE_BLUE, "data")
    c.line([25, 29], [1.8, 1.8], BLACK, 1.6)
    c.text(30, 1.8, "true phase", "left")
    c.line(42.5, 1.8, ORANGE, marker="o", ms=8, mec=BLACK)
    c.text(44, 1.8, "measurement", "left")
    c.line([58, 62], [1.8, 1.8], BLUE, 1.8, ls="--")
    c.text(63, 1.8, "estimate", "left")
    return c.figure


def element_colours(resource: pucch.Resource) -> list[list[str]]:
    """A colour for each subcarrier and symbol of a PRB, by what the element holds."""
    carrier, rng = pucch.Carrier(n_prb=1), np.random.default_rng(1)
    n_bits = 2 if resource.format in "01" else 11
    grids = np.array([pucch.modulate(carrier, resource, 0,
                                     pucch.Uci(harq_ack=rng.integers(0, 2, n_bits)))
                      for _ in range(30)])
    is_used = (abs(grids) > 1e-3).any(axis=0)
    is_fixed = (abs(grids - grids[0]) < 1e-3).all(axis=0)
    used = np.where(is_fixed, ORANGE, PALE_BLUE)
    if resource.format == "0":  # It has no DMRS, though its shifts agree on some subcarriers.
        used[:] = BLUE
    return [list(row) for row in np.where(is_used, used, WHITE).T]


def formats() -> Figure:
    c = Canvas(53)
    short: dict[str, Any] = {"start_symbol": 12, "n_symbols": 2}
    panels = [(9, 30, pucch.Resource(format="0", **short)),
              (33, 30, pucch.Resource(format="1")),
              (9, 6, pucch.Resource(format="2", **short)),
              (33, 6, pucch.Resource(format="3")),
              (57, 6, pucch.Resource(format="4", occ_length=2))]
    for left, bottom, resource in panels:
        c.text(left + 10.5, bottom + 18.2, f"Format {resource.format}", size=11)
        for subcarrier, fills in enumerate(element_colours(resource)):
            for symbol, fill in enumerate(fills):
                c.box(left + 1.5 * symbol, bottom + 1.4 * subcarrier, 1.5, 1.4, fill, edge=GREY,
                      line=0.4)
        c.text(left + 10.5, bottom - 1.6, "14 symbols", size=9, color=DARK_GREY)
    c.title(19.5, 51.3, "Short")
    c.title(43.5, 51.3, "Long")
    for y, words in ((38.4, "1 or 2 bits"), (14.4, "3 bits or more")):
        c.text(3, y, words, rotation=90, weight="bold", size=10.5)
        c.text(7.5, y, "12 subcarriers", rotation=90, size=9, color=DARK_GREY)
    c.line([31.5, 31.5], [3, 52], GREY)
    c.line([1, 79], [26.4, 26.4], GREY)
    for i, (fill, words) in enumerate([(BLUE, "a sequence, whose\nshift is the data"),
                                       (PALE_BLUE, "data"), (ORANGE, "DMRS"),
                                       (WHITE, "left free by this phone")]):
        c.key(58, 44.5 - 4 * i, fill, words)
    c.text(40, 1.4, "Each panel is one PRB in one slot, without hopping.", color=DARK_GREY)
    return c.figure


def lte_places(half: int) -> dict[tuple[int, int], int]:
    """The n_pucch at each (cover, cyclic shift) of LTE's first block, at a delta_shift of 2."""
    channels = [pucch.lte_channel(LTE, pucch.Resource(format="1a", n_pucch=n, delta_shift=2), half)
                for n in range(18)]
    return {(own.data_cover, own.cyclic_shift): n for n, own in enumerate(channels)}


def lte_neighbours(n_pucch: int, half: int) -> tuple[int, int]:
    """The channels on the same cover, two shifts down and two shifts up."""
    places = lte_places(half)
    [(cover, shift)] = [place for place, n in places.items() if n == n_pucch]
    return places[cover, (shift - 2) % 12], places[cover, (shift + 2) % 12]


def lte_block() -> Figure:
    c = Canvas(44)
    followed = 2
    fills = {followed: BLUE, **dict.fromkeys(lte_neighbours(followed, 0), PALE_ORANGE)}
    for half, bottom in enumerate((29, 9.5)):
        places = lte_places(half)
        below, above = lte_neighbours(followed, half)
        c.title(18, bottom + 12.6, f"{('First', 'Second')[half]} slot", "left")
        c.text(78, bottom + 12.6, f"Channel {followed} lies between {below} and {above}.", "right")
        for cover, pattern in enumerate(("+ + + +", "+ − + −", "+ − − +")):
            y = bottom + 3.6 * cover
            c.text(1, y + 1.8, f"cover {cover}:  {pattern}", "left")
            here = [places.get((cover, shift)) for shift in range(12)]
            c.row(18, y, 5, 3.6, [WHITE if n is None else fills.get(n, PALE_GREY) for n in here],
                  ["" if n is None else n for n in here], 11)
        for shift in range(12):
            c.text(20.5 + 5 * shift, bottom - 1.4, str(shift), size=9)
        c.text(48, bottom - 3.7, "Cyclic shift, before the cell adds its pseudo-random one")
    c.key(2, 1.8, BLUE, f"channel {followed}")
    c.key(15.5, 1.8, PALE_ORANGE, "its neighbours in the first slot")
    c.key(43, 1.8, PALE_GREY, "other channels, each with its n_pucch")
    return c.figure


def detection() -> Figure:
    c = Canvas(45)
    c.box(1, 35, 13, 6, PALE_GREY, "What was\nreceived")
    c.arrow((14, 38), (18, 38))
    c.box(18, 35, 17, 6, WHITE, "Which message\nfits it best?")
    c.arrow((35, 38), (39, 38))
    c.box(39, 35, 20, 6, WHITE, "Does the evidence\npass the threshold?")
    for y, answer, words in ((41.3, "yes", "ACK or NACK"), (34.7, "no", "DTX")):
        c.arrow((59, 38 + (y - 38) / 3), (66, y))
        c.text(62, 38 + (y - 38) * 1.1, answer)
        c.box(66, y - 2, 13, 4, PALE_GREY, words)

    right, waste, loss = PALE_BLUE, PALE_GREY, PALE_ORANGE
    outcomes = [("ACK", [right, waste, waste], ["right", "wrong bit", "miss"]),
                ("NACK", [loss, right, waste], ["wrong bit", "right", "miss"]),
                ("nothing", [loss, waste, right], ["false alarm", "false alarm", "right"])]
    c.title(47, 29, "The receiver reports")
    c.text(9, 15, "The phone\nsent", weight="bold", size=10.5)
    for i, (sent, fills, names) in enumerate(outcomes):
        c.text(31 + 16 * i, 25.8, ("ACK", "NACK", "DTX")[i])
        c.text(22, 21 - 6 * i, sent, "right")
        c.row(23, 18 - 6 * i, 16, 6, fills, names, 11)
    c.key(14, 2.5, loss, "HARQ loses the data")
    c.key(39, 2.5, waste, "a mistake, but the data is sent again")
    return c.figure


def sketch_hop_boundary(c: Canvas, y: float) -> None:
    for left, boundary, words in ((38, "floor", "3 + 4 symbols"), (61, "ceil", "4 + 3 symbols")):
        resource = pucch.Resource(format="1", n_symbols=7, second_hop_prb=1,
                                  variants={"hop_boundary": boundary})
        for row in pucch.plan(pucch.Carrier(), resource, 0).symbols:
            c.box(left + 2.4 * row.symbol, y - 1.2 + 2.3 * row.hop, 2.4, 2.3,
                  KIND_COLOURS[row.kind])
        c.text(left + 8.4, y - 2.9, words, size=9)
    c.text(58, y + 1, "or")


def sketch_dmrs_count(c: Canvas, y: float) -> None:
    for left, additional, words in ((38, False, "one in a hop"), (61, True, "two in a hop")):
        held = kinds(pucch.Resource(format="3", second_hop_prb=1, additional_dmrs=additional,
                                    variants={"dmrs_positions": "mid_hop"}))
        c.row(left, y - 0.5, 2.4, 2.6, [KIND_COLOURS[kind] for kind in held[:7]])
        c.text(left + 8.4, y - 2.2, words, size=9)
    c.text(58, y + 0.8, "or")


def sketch_cover_pair(c: Canvas, y: float) -> None:
    for bottom, cover in ((y + 0.3, (1, -1, -1, 1)), (y - 2.9, (1, -1, 1, -1))):
        marks = signs(cover)
        c.row(38, bottom, 2.4, 2.6, [PALE_BLUE] * 2 + [ORANGE] * 3 + [PALE_BLUE] * 2,
              marks[:2] + [""] * 3 + marks[2:])
    c.text(57, y, "At speed, these two covers\nleak most into each other.", "left", 9)


def sketch_remapping(c: Canvas, y: float) -> None:
    for half, left in enumerate((40, 63)):
        below, above = lte_neighbours(2, half)
        c.row(left, y - 0.7, 4.3, 3, [PALE_GREY, BLUE, PALE_GREY], [below, 2, above])
        c.text(left + 6.4, y - 2.4, f"neighbours in {('first', 'second')[half]} slot", size=9)
    c.arrow((55, y + 0.8), (61, y + 0.8))


def sketch_group_hopping(c: Canvas, y: float) -> None:
    resource = pucch.Resource(format="1", group_hopping=True)

    def groups(cell_id: int) -> list[int | None]:
        return [pucch.plan(LTE.replace(cell_id=cell_id), resource, subframe).symbols[first].group
                for subframe in range(5) for first in (0, 7)]

    ours = groups(0)
    theirs = next(own for own in map(groups, range(30, 504)) if own[4] == ours[4])
    fills = [DARK_GREY if a == b else WHITE for a, b in zip(ours, theirs)]
    for bottom, name, numbers in ((y + 1, "one cell", ours), (y - 1.6, "another", theirs)):
        c.text(38, bottom + 1.3, name, "left", 9)
        c.row(45, bottom, 3.3, 2.6, fills, numbers, 9)
    c.text(61.5, y - 3.1, "the sequence in each slot, with a clash", size=9)


def proposals() -> Figure:
    c = Canvas(51)
    questions = [("1. NR format 1", "Which sequences and covers,\nand where does the hop fall?",
                  sketch_hop_boundary),
                 ("2. NR formats 3 and 4", "How many DMRS symbols\ndoes a hop need?",
                  sketch_dmrs_count),
                 ("3. LTE's covers", "Which covers may\nshare a cyclic shift?", sketch_cover_pair),
                 ("4. LTE's remapping", "How does a channel get\nnew neighbours?",
                  sketch_remapping),
                 ("5. LTE's group hopping", "How do two cells avoid\nusing the same sequence?",
                  sketch_group_hopping)]
    for i, (subject, question, sketch) in enumerate(questions):
        y = 46.2 - 9.5 * i
        c.title(2, y + 2.4, subject, "left")
        c.text(4.3, y - 1.1, question, "left")
        sketch(c, y)
        c.line([1, 79], [y - 4.75] * 2, GREY, 0.7)
    c.key(38, 1.6, ORANGE, "DMRS")
    c.key(48, 1.6, PALE_BLUE, "data")
    return c.figure


def sync() -> Figure:
    c = Canvas(45)
    c.title(1, 43, "When does a slot start?", "left")
    c.text(1, 35, "Transmitter", "left")
    slots = [slot % 10 for slot in range(6, 28)]
    c.row(12, 33.2, 3, 3.6, [PALE_BLUE if slot else ORANGE for slot in slots], slots, 9)
    c.arrow((24, 38.3), (54, 38.3), both=True)
    c.text(40, 39.8, "one frame: 10 slots, 10 ms")
    c.text(1, 27.3, "Receiver", "left")
    c.box(16.3, 25.5, 61.7, 3.6, PALE_GREY)
    time = np.linspace(16.5, 77.8, 700)
    c.line(time, 27.3 + np.random.default_rng(1).normal(0, 0.5, time.size), DARK_GREY, 0.5)
    for x in (24, 54):
        c.arrow((x + 1.5, 33.2), (x + 1.5, 29.1), DARK_ORANGE)
        c.text(x + 2.7, 31.1, "beacon", "left", color=DARK_ORANGE, weight="bold")
        c.box(x, 25.5, 3, 3.6, "none", edge=DARK_ORANGE, line=2)
    c.arrow((16.3, 24), (24, 24), both=True, head=8)
    c.text(20.1, 22.2, "unknown time")
    c.text(78, 23.6, "It has only samples, and searches them for the beacon.", "right")

    c.title(1, 17.5, "Where are the subcarriers?", "left")
    spacing, offset = 10, 3.3
    frequency = np.linspace(-1, 1, 60)
    for x in np.arange(25, 70, spacing):
        c.line(x + spacing * frequency, 7 + 7 * np.sinc(frequency), BLUE, 1.3)
        c.line([x + offset] * 2, [5.5, 14.5], BLACK, ls="--")
    c.arrow((12, 7), (78, 7))
    c.text(78, 5, "Frequency", "right")
    c.text(1, 11.5, "The transmitter's\nsubcarriers", "left", color=BLUE)
    c.line([35, 35], [4, 14], BLUE, ls=":")
    c.arrow((35, 4.6), (35 + offset, 4.6), both=True, head=6)
    c.text(36.6, 2.5, "unknown offset")
    c.text(78, 16, "Dashed: where the receiver looks for them", "right")
    return c.figure


def antennas() -> Figure:
    c = Canvas(34)
    phone, interferer = (1.0, 0.4), (0.5, 1.0)
    weights = (1.0, -interferer[0] / interferer[1])
    heights = (25.0, 10.0)
    c.box(1, 22, 14, 6, PALE_BLUE, "Wanted phone\nsends a")
    c.box(1, 7, 14, 6, PALE_ORANGE, "Interferer\nsends b")
    for n, y in enumerate(heights):
        inward = 1 if n else -1
        c.arrow((15, 25 - n), (33, y + 1.2 * n), BLUE, 1 + 1.5 * phone[n])
        c.arrow((15, 11 - n), (33, y - 1.2 * (1 - n)), DARK_ORANGE, 1 + 1.5 * interferer[n])
        c.line([36, 34.3, 37.7, 36, 36, 49], [y + 1.2, y + 3.6, y + 3.6, y + 1.2, y, y], BLACK, 1.3)
        c.text(42, y - 1.8, f"{phone[n]:g}a + {interferer[n]:g}b", size=11)
        c.text(36, 30.5 if n == 0 else 5.3, f"Antenna {n + 1}")
        c.box(49, y - 2, 8, 4, PALE_GREY, f"× {weights[n]:g}".replace("-", "−"), 11)
        c.text(53, 28.7 if n == 0 else 5.3, f"Weight {n + 1}")
        c.line([57, 62], [y, y], BLACK, 1.3)
        c.arrow((62, y), (62, 17.5 - 2 * inward), BLACK, 1.3)
        c.text(63, y, f"{weights[n] * phone[n]:g}a {weights[n] * interferer[n]:+g}b"
               .replace("+", "+ ").replace(" -", " − ").replace("-", "−"), "left", 11)
    for x, y, gain, colour in ((24, 26.7, phone[0], BLUE), (23.5, 22, phone[1], BLUE),
                               (23.5, 13, interferer[0], DARK_ORANGE),
                               (24, 8.2, interferer[1], DARK_ORANGE)):
        c.text(x, y, f"gain {gain:g}", color=colour)
    c.disc(62, 17.5, 2, WHITE, "+")
    c.arrow((64, 17.5), (68, 17.5), BLACK, 1.3)
    c.box(68, 14.5, 11, 6, PALE_BLUE, f"{np.dot(weights, phone):g}a,\nand no b", 11)
    return c.figure


DIAGRAMS: dict[str, Callable[[], Figure]] = {
    draw.__name__.replace("_", "-") + ".png": draw
    for draw in (purpose, grid, shifts, covers, hopping, dmrs, formats, lte_block, detection,
                 proposals, sync, antennas)}
