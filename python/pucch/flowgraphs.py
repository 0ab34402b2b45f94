# SPDX-License-Identifier: GPL-3.0-or-later
"""The flowgraphs behind the pucch command."""

from __future__ import annotations

import signal
import threading
from typing import Any, Callable

from gnuradio import gr

from . import pucch_python as pucch
from .scenario import Scenario


class Flowgraph(gr.top_block):  # type: ignore[misc]
    def __init__(self, scenario: Scenario) -> None:
        super().__init__("pucch")
        self.scenario = scenario

    def add_transmitter(self, n_slots: int, seed: int) -> Any:
        """Returns the block whose output is the samples."""
        carrier, users = self.scenario.carrier, self.scenario.users
        self.controller = pucch.hopping_controller(carrier, users)
        ofdm = pucch.ofdm_modulator(carrier, self.scenario.sample_rate)
        self.connect(pucch.uci_source(carrier, users, n_slots, seed), self.controller,
                     pucch.modulator(carrier), pucch.dmrs_mapper(carrier), ofdm)
        return ofdm

    def add_receiver(self, source: Any, n_rx: int, first_slot: int = 0) -> None:
        scenario = self.scenario
        ofdm = pucch.ofdm_demodulator(scenario.carrier, scenario.sample_rate, n_rx, first_slot)
        self.detector = pucch.detector(scenario.carrier, scenario.users, n_rx, **scenario.receiver)
        for antenna in range(n_rx):
            self.connect((source, antenna), (ofdm, antenna), (self.detector, antenna))

    def add_counter(self) -> None:
        self.counter = pucch.error_counter()
        self.msg_connect(self.controller, "sent", self.counter, "sent")
        self.msg_connect(self.detector, "results", self.counter, "results")

    def run_to_end(self, keep_going: Callable[[], bool] = lambda: True) -> bool:
        """Runs until the flowgraph ends, `keep_going` says no, or Ctrl-C. True if it ended."""
        interrupted, ended = threading.Event(), threading.Event()
        previous = {number: signal.signal(number, lambda *_: interrupted.set())
                    for number in (signal.SIGINT, signal.SIGTERM)}

        def wait() -> None:
            gr.top_block_wait_unlocked(self._impl)
            ended.set()

        self.start()
        threading.Thread(target=wait, daemon=True).start()
        try:
            while not ended.wait(0.1):
                if interrupted.is_set() or not keep_going():
                    return False
            return True
        finally:
            if not ended.is_set():
                self.stop()
                ended.wait()
            for number, handler in previous.items():
                signal.signal(number, handler)
