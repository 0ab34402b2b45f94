# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes a scenario from a cell's RRC messages.

`forms` picks the reader for a file, and every reader gives the same `tree`. `history` plays the
messages in order, `nr` and `lte` map the outcome to a scenario's keys, and `writer` prints them.
"""

from .importer import Imported, import_rrc

__all__ = ["Imported", "import_rrc"]
