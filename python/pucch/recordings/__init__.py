# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples in files: SigMF, and raw cf32 and ci16. All of it streams in constant memory."""

from .format import DATATYPES, Recording, describe, paths_of
from .sink import RecordingSink
from .source import RecordingSource

__all__ = ["DATATYPES", "Recording", "RecordingSink", "RecordingSource", "describe", "paths_of"]
