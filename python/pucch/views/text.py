# SPDX-License-Identifier: GPL-3.0-or-later
"""A line to type into, and the text that arrives."""

from __future__ import annotations

import codecs

import numpy as np
import pmt

from ..chains import packed_pdu
from ..tables import printable
from .base import MessageView
from .look import QtCore, QtWidgets, font
from .panel import Panel

# A line of this many letters fits the hopping controller's queue, even at one byte an occasion.
_MOST_LETTERS = 1000
_MOST_PDUS = 1 << 16
_MOST_LINES = 1000


class text_console(MessageView):
    """Posts each line that is typed on port `uci`, and shows the text that comes on `results`.

    A line goes out as packed bytes of UTF-8, with a newline at its end. The user's payload has to
    be a whole number of bytes. Nothing is sent twice, so a missed occasion leaves letters out.

    Args:
        user: The name of the user who sends. It may be empty if there is only one.
        title: The panel's title.
    """

    def __init__(self, user: str = "", title: str = "Text") -> None:
        super().__init__("text_console", "results", _MOST_PDUS)
        self.message_port_register_out(pmt.intern("uci"))
        self._user = user
        self._decoder = codecs.getincrementaldecoder("utf-8")("replace")
        self.line = QtWidgets.QLineEdit()
        self.line.setPlaceholderText("Type a line, and press Enter to send it")
        self.line.setMaxLength(_MOST_LETTERS)
        self.line.returnPressed.connect(self._send_line)
        self.sent, self.received = QtWidgets.QPlainTextEdit(), QtWidgets.QPlainTextEdit()
        content = QtWidgets.QWidget()
        content.setFont(font())
        content.setSizePolicy(QtWidgets.QSizePolicy.Expanding, QtWidgets.QSizePolicy.Expanding)
        layout = QtWidgets.QGridLayout(content)
        for column, (name, box) in enumerate([("Sent", self.sent), ("Received", self.received)]):
            box.setReadOnly(True)
            box.setMaximumBlockCount(_MOST_LINES)
            layout.addWidget(QtWidgets.QLabel(name), 0, column)
            layout.addWidget(box, 1, column)
        layout.addWidget(self.line, 2, 0, 1, 2)
        self.widget = Panel(title, content, self.refresh, width_px=640)
        QtCore.QTimer.singleShot(0, self.line.setFocus)  # Once it is in its window

    def _send_line(self) -> None:
        self.send(self.line.text())
        self.line.clear()

    def send(self, text: str) -> None:
        """As if this line had been typed."""
        data = (text + "\n").encode(errors="replace")
        self.message_port_pub(pmt.intern("uci"), packed_pdu(data, self._user))
        self.sent.appendPlainText(text)

    def refresh(self) -> bool:
        data = b"".join(bytes(vector if meta.get("packed") else np.packbits(vector.astype(bool)))
                        for meta, vector in self.take() if self._user in ("", meta.get("user")))
        if text := self._decoder.decode(data.replace(b"\0", b"")):
            cursor = self.received.textCursor()
            cursor.movePosition(cursor.End)
            cursor.insertText("\n".join(map(printable, text.split("\n"))))
            self.received.setTextCursor(cursor)
        return True  # Silence is normal here, so the view is never stale
