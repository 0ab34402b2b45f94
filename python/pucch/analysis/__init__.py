# SPDX-License-Identifier: GPL-3.0-or-later
"""What a signal analyser shows of a capture: a spectrogram, and each user's signal quality."""

from .analyzer import Analysis, analyze
from .capture import Capture, Detection
from .page import html_report
from .text import text_report

__all__ = ["Analysis", "Capture", "Detection", "analyze", "html_report", "text_report"]
