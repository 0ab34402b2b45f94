# SPDX-License-Identifier: GPL-3.0-or-later
"""What is known of a recording before it is read, and the pieces in which it is read."""

from __future__ import annotations

import dataclasses
from typing import Any, Callable, Iterator, NamedTuple

from .datatypes import Samples, part_bytes
from .streams import ByteStream, Origin

MAX_CHANNELS = 8
#: From twice this size on, malloc returns each block to the system, which is ten times slower.
_BLOCK_BYTES = 128 << 10


class Chunk(NamedTuple):
    """Samples without a gap."""

    #: Of shape (n_channels, n).
    samples: Samples
    #: The first sample's index in time. None if it follows the last chunk, or no time is known.
    index: int | None  # type: ignore[assignment]


class Stated(NamedTuple):
    """What the user says of a file."""

    datatype: str | None
    n_channels: int | None
    sample_rate: float | None


@dataclasses.dataclass(frozen=True)
class Recording:
    path: str
    datatype: str
    n_channels: int = 1
    sample_rate: float | None = None
    scenario: dict[str, Any] | None = None
    #: For each unbroken run that is known ahead, its first sample among those that are played,
    #: and that sample's index in time.
    runs: tuple[tuple[int, int], ...] = ()
    header_bytes: int = 0
    trailing_bytes: int = 0
    #: How the receiver that made it found the slots.
    sync: str | None = None
    first_slot: int = 0
    #: The tuning that the file states.
    frequency_hz: float | None = None
    #: Whether gr-pucch wrote its SigMF metadata.
    is_ours: bool = False
    #: Whether gaps are worked out from timestamps, not from sample counts.
    times_are_rough: bool = False
    #: Sentences for the user on how the file is taken.
    notes: tuple[str, ...] = ()
    #: None opens `path`.
    origin: Origin | None = dataclasses.field(default=None, compare=False, repr=False)
    #: Makes chunks of the bytes, given the sample rate. None reads interleaved samples between
    #: `header_bytes` and `trailing_bytes`, in `runs`.
    decoder: Callable[[Recording, ByteStream, float], Iterator[Chunk]] | None = dataclasses.field(
        default=None, compare=False, repr=False)

    @property
    def sample_bytes(self) -> int:
        """Of all channels together."""
        return 2 * part_bytes(self.datatype) * self.n_channels

    @property
    def block_samples(self) -> int:
        """How many samples are read at a time."""
        return _BLOCK_BYTES // self.sample_bytes


def is_retuned(first_hz: float | None, later_hz: float | None) -> bool:
    """A radio reports the same tuning with differences in the last digits."""
    return first_hz is not None and later_hz is not None and abs(later_hz - first_hz) >= 1
