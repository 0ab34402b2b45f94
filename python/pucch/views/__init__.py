# SPDX-License-Identifier: GPL-3.0-or-later
"""Live Qt views. Each is a block, with a `widget` to show.

A view draws on Qt's own thread, from what a probe has kept for it, so a slow display drops slots
and never holds the flowgraph back.
"""

from .codes import code_view
from .grid import grid_view
from .table import user_table

__all__ = ["code_view", "grid_view", "user_table"]
