# SPDX-License-Identifier: GPL-3.0-or-later
"""Decodes an excerpt under one set of assumptions, and says how well they fit."""

from __future__ import annotations

import dataclasses
import threading
import warnings
from typing import Any, Iterator, NamedTuple

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from ..places import cells_of
from ..pucch_python import (
    Carrier, Pucch, Receiver, Result, SyncLock, Uci, User, in_every_frame, ofdm_demodulator,
    slot_sync,
)
from ..recordings import Chunk, Recording, RecordingSource
from .assumptions import Assumptions, connect_front_end
from .excerpt import Excerpt

#: The metric is a logarithm: noise reaches x in about 0.01^x of its occasions.
CHANCE_METRIC = 1.5
SURE_METRIC = 3.0


class Report(NamedTuple):
    uci: Uci
    metric: float
    snr_db: float
    slot: int
    #: The same for users who share elements.
    group: int
    pucch: Pucch | None = None


@dataclasses.dataclass(frozen=True, eq=False)
class Slots:
    """What sync and the demodulator make of an excerpt."""

    counts: list[int]
    #: From the excerpt's first sample.
    starts_s: list[float]
    #: Of shape (slots, n_rx, symbols, subcarriers).
    grids: NDArray[np.complex64]
    lock: SyncLock | None = None


@dataclasses.dataclass(frozen=True)
class Fit:
    #: The detections, by user and by their slot's place in the excerpt.
    reports: dict[tuple[str, int], Report]

    @property
    def score(self) -> float:
        """Users who overlap can all report one signal, and do so more when it fits badly. So only
        the best of them counts."""
        best: dict[tuple[int, int], float] = {}
        for (_, place), report in self.reports.items():
            key = (place, report.group)
            best[key] = max(best.get(key, 0), report.metric - CHANCE_METRIC)
        return sum(best.values())

    @property
    def sure(self) -> dict[tuple[str, int], Report]:
        return {key: report for key, report in self.reports.items()
                if report.metric >= SURE_METRIC}

    def share_lacking_in(self, other: Fit) -> float:
        """Of the sure detections, those that `other` misses or gives other bits."""
        lacking = [key not in other.reports or other.reports[key].uci != report.uci
                   for key, report in self.sure.items()]
        return sum(lacking) / max(len(lacking), 1)


class _SlotSink(gr.sync_block):  # type: ignore[misc]
    def __init__(self, n_rx: int, width: int) -> None:
        super().__init__("slot_sink", [(np.complex64, width)] * n_rx, None)
        self.symbols: list[NDArray[np.complex64]] = []
        self.counts: list[int] = []

    def work(self, input_items: Any, output_items: Any) -> int:
        self.symbols.append(np.array(input_items))
        tags = self.get_tags_in_window(0, 0, len(input_items[0]), pmt.intern("slot"))
        self.counts += [pmt.to_long(tag.value) for tag in tags]
        return len(input_items[0])


def connect_sync(graph: Any, chunks: Iterator[Chunk], n_rx: int, assumed: Assumptions,
                 start_s: float = 0.0) -> tuple[Any, Any]:
    """A source of the chunks, and a slot_sync behind it. The chunks' time 0 is at `start_s`."""
    source = RecordingSource(Recording("", "cf32", n_rx), assumed.input_rate, chunks)
    sync = slot_sync(assumed.carrier, assumed.users, assumed.timing.sample_rate, n_rx,
                     assumed.sync if assumed.is_searching else "timed", 0,
                     0 if assumed.is_searching else assumed.slot0_time_s - start_s,
                     assumed.latency_s)
    _, ends = connect_front_end(graph, [(source, port) for port in range(n_rx)], assumed)
    for port, end in enumerate(ends):
        graph.connect(end, (sync, port))
    return source, sync


def run_to_end(graph: Any) -> None:
    """top_block.run() would take Ctrl-C for the end of the input, and go on."""
    graph.start()
    waiter = threading.Thread(target=gr.top_block_wait_unlocked, args=(graph._impl,), daemon=True)
    waiter.start()
    try:
        waiter.join()
    except KeyboardInterrupt:
        graph.stop()
        raise
    graph.disconnect_all()


def cut_slots(excerpt: Excerpt, assumed: Assumptions, lock: SyncLock | None = None) -> Slots:
    """A search is run twice, so that its slots do not depend on how soon it locks."""
    carrier, n_rx, rate = assumed.carrier, len(excerpt.samples), assumed.timing.sample_rate
    graph = gr.top_block("trial")
    source, sync = connect_sync(graph, iter([Chunk(excerpt.samples, None)]), n_rx, assumed,
                                excerpt.first_index / assumed.input_rate)
    if lock:
        sync.start_from(lock)
    ofdm, sink = ofdm_demodulator(carrier, rate, n_rx), _SlotSink(n_rx, carrier.n_subcarriers)
    for port in range(n_rx):
        graph.connect((sync, port), (ofdm, port), (sink, port))
    run_to_end(graph)
    found = sync.first_lock()
    slot_length = carrier.slot_duration_s * rate
    if found and not lock and sink.counts and sync.input_item_of(sink.counts[0]) > slot_length:
        return cut_slots(excerpt, assumed, found)

    shape = (n_rx, len(sink.counts), carrier.symbols_per_slot, carrier.n_subcarriers)
    symbols = np.concatenate(sink.symbols, axis=1) if sink.counts else np.zeros(0, np.complex64)
    return Slots(sink.counts, [sync.input_item_of(count) / rate for count in sink.counts],
                 symbols.reshape(shape).swapaxes(0, 1), found)


def expected_users(assumed: Assumptions) -> list[User]:
    """In every frame if that can be, so that a fit does not hang on the frame number."""
    try:
        return in_every_frame(assumed.carrier, assumed.scenario.listed_users)
    except ValueError:
        return assumed.scenario.listed_users


def _groups_of(carrier: Carrier, users: list[User]) -> list[int]:
    """For each user, the first with whom it shares a PRB in a symbol, or who shares one in turn."""
    owners: dict[tuple[int, int], int] = {}
    groups: list[int] = []
    for user in users:
        cells = cells_of(carrier, [user])
        groups.append(min((owners[cell] for cell in cells if cell in owners), default=len(groups)))
        owners.update(dict.fromkeys(cells, groups[-1]))
    return groups


class Judge:
    """One receiver for many trials with the same users."""

    def __init__(self, assumed: Assumptions) -> None:
        users, self._slot_s = expected_users(assumed), assumed.carrier.slot_duration_s
        self._fixed = [user for user in users if user.config is None]
        self._groups = _groups_of(assumed.carrier, self._fixed)
        with warnings.catch_warnings():  # The detector warns of collisions
            warnings.simplefilter("ignore")
            self._receiver = Receiver(assumed.carrier, users)

    def _name_and_group(self, index: int, result: Result) -> tuple[str, int]:
        """A phone's PUCCH goes by its resource. All are one group, since a signal that fits badly
        may be taken for two."""
        if result.pucch is None:
            return self._fixed[index].name, self._groups[index]
        found = result.pucch
        return (f"common resource {found.r_pucch}" if found.id is None
                else f"resource {found.id} (format {found.resource.format[0]})"), -1

    def fit(self, slots: Slots, renumbered_by: int = 0) -> Fit:
        self._receiver.reset()
        counts = [count + renumbered_by for count in slots.counts]
        rows = self._receiver.detect_many(slots.grids, counts) if counts else []
        reports = {}
        for count, start_s, results in zip(counts, slots.starts_s, rows):
            # Cut a quarter of the way, so that no early uplink or half slot is on the edge.
            place = int(start_s / self._slot_s + 1.25) - 1
            for index, result in enumerate(results):
                if result.uci is not None:
                    name, group = self._name_and_group(index, result)
                    reports[name, place] = Report(result.uci, result.metric, result.snr_db, count,
                                                  group, result.pucch)
        return Fit(reports)
