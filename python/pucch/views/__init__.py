# SPDX-License-Identifier: GPL-3.0-or-later
"""Live Qt views. Each is a block, with a `widget` to show.

A view draws on Qt's own thread, from what has been kept for it, so a slow display drops slots
and never holds the flowgraph back. Its `widget` can be paused, says when its input has stopped,
and has `save_picture(path)`.
"""

from .codes import code_view
from .constellation import constellation_view
from .grid import grid_view
from .log import result_log
from .metrics import metric_view
from .table import user_table
from .text import text_console

__all__ = ["code_view", "constellation_view", "grid_view", "metric_view", "result_log",
           "text_console", "user_table"]
