# SPDX-License-Identifier: GPL-3.0-or-later
"""Where the work runs: on this machine's cores, or on a Dask cluster."""

from __future__ import annotations

import concurrent.futures
import os
from typing import Any, Callable, Iterable, Iterator, TypeVar

T = TypeVar("T")

_CONNECT_TIMEOUT_S = 10


class Pool:
    """Dask runs a task again if its worker dies, and a task's result never depends on where."""

    def __init__(self, threads: int | None = None, scheduler: str | None = None) -> None:
        self._threads = threads or _n_cores()
        self._client = _connect(scheduler) if scheduler else None
        self._executor = (self._client.get_executor(pure=False) if self._client else
                          concurrent.futures.ThreadPoolExecutor(self._threads))
        self._pending: set[concurrent.futures.Future[Any]] = set()

    def __enter__(self) -> Pool:
        return self

    def __exit__(self, *_: object) -> None:
        for future in list(self._pending):
            future.cancel()
        self._executor.shutdown(wait=not self._client)
        if self._client:
            self._client.close()

    def width(self) -> int:
        """How many tasks keep it busy. A cluster gets spares, to hide the network's delay."""
        if self._client:
            return 2 * max(sum(self._client.nthreads().values()), 1)
        return self._threads

    def submit(self, function: Callable[..., T], *args: Any) -> concurrent.futures.Future[T]:
        future: concurrent.futures.Future[T] = self._executor.submit(function, *args)
        self._pending.add(future)
        future.add_done_callback(self._pending.discard)
        return future

    def map(self, function: Callable[[Any], T], items: Iterable[Any]) -> Iterator[T]:
        for future in [self.submit(function, item) for item in items]:
            yield future.result()


def _n_cores() -> int:
    """Those that this process may use, where the system tells."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _connect(address: str) -> Any:
    try:
        import distributed
    except ImportError:
        raise ValueError("--scheduler needs Dask: install python3-distributed") from None
    try:
        return distributed.Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ValueError(f"no Dask scheduler answers at {address}: {error}") from None
