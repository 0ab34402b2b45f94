# SPDX-License-Identifier: GPL-3.0-or-later
"""Samples in files and pipes: SigMF, NumPy, MATLAB, WAV, File Meta and raw, also compressed.

describe() finds out what a file is, and a SampleReader or a RecordingSource then streams it.
"""

from .datatypes import DATATYPES, datatype_name
from .format import Chunk, Recording
from .names import paths_of
from .opening import describe
from .reader import SampleReader
from .sink import RecordingSink
from .source import RecordingSource, recording_source

__all__ = ["DATATYPES", "Chunk", "Recording", "RecordingSink", "RecordingSource", "SampleReader",
           "datatype_name", "describe", "paths_of", "recording_source"]
