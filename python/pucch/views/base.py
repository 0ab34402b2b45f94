# SPDX-License-Identifier: GPL-3.0-or-later
"""The three ways in which a view gets its input: grids, counts or messages."""

from __future__ import annotations

import collections
from typing import Any

import pmt
from gnuradio import gr

from ..chains import forward_input
from ..fields import fixed_fields
from ..pucch_python import (
    Carrier, User, check_users, error_counter, fixed_users, listed_users, slot_probe,
)
from .look import QtCore, new_canvas
from .panel import Panel

# A change reaches the transmitter first, so the slots that are on their way fail.
_SETTLING_MS = 500


class ProbeView(gr.hier_block2):  # type: ignore[misc]
    """Takes a grid from each antenna, and calls draw() with the slots that it has caught."""

    _fixed_fields = fixed_fields

    def __init__(self, name: str, title: str, carrier: Carrier, users: list[User], n_rx: int,
                 n_slots: int) -> None:
        super().__init__(name, gr.io_signature(n_rx, n_rx,
                                               gr.sizeof_gr_complex * carrier.n_subcarriers),
                         gr.io_signature(0, 0, 0))
        self.carrier = carrier
        self.set_users(users)
        self._probe = slot_probe(carrier, n_rx, n_slots)
        for antenna in range(n_rx):
            self.connect((self, antenna), (self._probe, antenna))
        self.canvas = new_canvas()
        self.widget = Panel(title, self.canvas, self.refresh)

    def set_users(self, users: list[User]) -> None:
        """Marks these users from now on."""
        check_users(self.carrier, users)
        self.users = listed_users(users)
        #: For each of them: itself, or a fixed user for each resource of a phone.
        self.places = [fixed_users(self.carrier, [user]) for user in self.users]

    def refresh(self) -> bool:
        slots = self._probe.take()
        return bool(slots) and self.draw(slots)

    def draw(self, slots: list[tuple[int, Any]]) -> bool:
        """False if these slots have nothing to show."""
        raise NotImplementedError


class CounterView(gr.hier_block2):  # type: ignore[misc]
    """An error counter on the ports `sent` and `results`."""

    _fixed_fields = fixed_fields

    def __init__(self, name: str, watch: Any) -> None:
        super().__init__(name, gr.io_signature(0, 0, 0), gr.io_signature(0, 0, 0))
        self.counter = error_counter()
        for port in ("sent", "results"):
            forward_input(self, port, self.counter)
        self._watched = watch
        self._n_results = 0
        self._settling = QtCore.QTimer()
        self._settling.setSingleShot(True)
        self._settling.setInterval(_SETTLING_MS)
        self._settling.timeout.connect(self.reset)

    def reset(self) -> None:
        """Starts the counts again."""
        self.counter.reset()

    def set_watch(self, watch: Any) -> None:
        """The counts start again soon after this value has changed. From any thread."""
        if watch != self._watched:
            self._watched = watch
            QtCore.QMetaObject.invokeMethod(self._settling, "start",
                                            QtCore.Qt.ConnectionType.QueuedConnection)

    def has_news(self) -> bool:
        """Whether results have come since the last call."""
        before = self._n_results
        self._n_results = sum(row.detected + row.dtx for row in self.counter.counts())
        return self._n_results not in (0, before)


class MessageView(gr.basic_block):  # type: ignore[misc]
    """Keeps the last `n_kept` PDUs of one port for Qt's thread."""

    _fixed_fields = fixed_fields

    def __init__(self, name: str, port: str, n_kept: int) -> None:
        super().__init__(name, None, None)
        self._kept: collections.deque[Any] = collections.deque(maxlen=n_kept)
        self.message_port_register_in(pmt.intern(port))
        self.set_msg_handler(pmt.intern(port), self.keep)

    def keep(self, message: Any) -> None:
        if not pmt.is_pdu(message):
            self.logger.warn("dropped a message that is not a PDU")
        elif pmt.length(pmt.cdr(message)) > 0:
            self._kept.append(message)

    def take(self) -> list[tuple[dict[str, Any], Any]]:
        """The metadata and the vector of each PDU since the last call, without the empty ones."""
        messages = [self._kept.popleft() for _ in range(len(self._kept))]
        return [(pmt.to_python(pmt.car(message)) or {}, pmt.to_python(pmt.cdr(message)))
                for message in messages]
