# SPDX-License-Identifier: GPL-3.0-or-later
"""MATLAB's .mat files: up to version 7 through SciPy, and version 7.3 through h5py.

Both libraries are slow to import, so they are imported when such a file comes.
"""

from __future__ import annotations

import contextlib
import dataclasses
import faulthandler
import functools
import io
import math
import resource
import warnings
from typing import Any, Iterator

import numpy as np

from .arrays import Arrangement, arrangement_of, notes_on
from .datatypes import unpack
from .format import Chunk, Recording, Stated
from .streams import ByteStream, Origin, parsing

#: In lower case, without underscores.
_RATE_NAMES = ("fs", "fshz", "samplerate", "sampleratehz", "samprate", "samplingrate", "srate",
               "sr", "samplingfrequency", "samplefrequency")
_FREQUENCY_NAMES = ("fc", "fchz", "centerfrequency", "centerfrequencyhz", "centrefrequency",
                    "centerfreq", "carrierfrequency")
#: Below the width of one PRB, a value is in some other unit than hertz.
_LEAST_HZ = 180e3
_NUMERIC_CLASSES = (b"double", b"single", b"int8", b"int16", b"int32", b"int64", b"uint8",
                    b"uint16", b"uint32", b"uint64")

#: NumPy's arrays or h5py's datasets, with a struct's fields as "struct.field".
Variables = dict[str, Any]


def _pick_samples(variables: Variables) -> tuple[str, Arrangement]:
    found, causes = {}, {}
    for name, array in variables.items():
        try:
            if array.size > 1:
                found[name] = arrangement_of(array.shape, array.dtype)
        except ValueError as error:
            causes[name] = error
    names = [name for name in found if found[name].is_complex] or list(found)
    # A small table of real pairs is not the signal, if a larger array is there.
    largest = max(causes, key=lambda name: variables[name].size, default=None)
    if largest and all(variables[name].size < variables[largest].size
                       and not found[name].is_complex for name in names):
        raise ValueError(f"its variable {largest}: {causes[largest]}")
    if not names:
        raise ValueError("it has no array of samples: save a complex vector in it")
    if len(names) > 1:
        raise ValueError(f"it has several arrays that could be the samples ({', '.join(names[:8])})"
                         f": save one alone with its rate, as in save('one.mat', '{names[0]}', "
                         "'fs')")
    return names[0], found[names[0]]


def _pick_hertz(variables: Variables, names: tuple[str, ...], what: str, given: float | None,
                notes: list[str]) -> float | None:
    found = {}
    for name, array in variables.items():
        if name.rpartition(".")[2].lower().replace("_", "") in names and array.size == 1 \
                and array.dtype.kind in "fiu":
            with parsing("the MAT-file"):
                value = float(np.ravel(array)[0])
            if _LEAST_HZ <= value < math.inf:
                found[name] = value
            elif value:
                notes.append(f"The variable {name} = {value:g} is no {what} in hertz, so it is "
                             "ignored.")
    if given in found.values():
        return given
    listed = ", ".join(f"{name} = {value:.10g}" for name, value in found.items())
    if len(set(found.values())) > 1:
        if names is _RATE_NAMES:
            raise ValueError(f"it has several sample rates ({listed}): pick one with --sample-rate")
        notes.append(f"The file states more than one {what} ({listed}), so none is used.")
        return None
    return next(iter(found.values()), None)


def _recording(origin: Origin, variables: Variables,
               stated: Stated) -> tuple[Recording, str, Arrangement]:
    name, arrangement = _pick_samples(variables)
    notes = [f"The samples are the variable {name}.", *notes_on(arrangement)]
    rate = _pick_hertz(variables, _RATE_NAMES, "sample rate", stated.sample_rate, notes)
    frequency_hz = _pick_hertz(variables, _FREQUENCY_NAMES, "centre frequency", None, notes)
    return Recording(origin.path, arrangement.datatype, arrangement.n_channels, rate,
                     frequency_hz=frequency_hz, notes=tuple(notes)), name, arrangement


def _read_array(array: Any, arrangement: Arrangement, recording: Recording, stream: ByteStream,
                sample_rate: float) -> Iterator[Chunk]:
    axis, step = arrangement.time_axis, recording.block_samples
    for start in range(0, arrangement.n_samples, step):
        with parsing("the MAT-file"):
            block = array[(slice(None),) * axis + (slice(start, start + step),)]
        yield Chunk(unpack(np.moveaxis(block, axis, 0).tobytes(), recording.datatype,
                           recording.n_channels), None)


def _flatten(name: str, value: Any) -> Iterator[tuple[str, Any]]:
    if not isinstance(value, np.ndarray):
        return
    if value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _flatten(f"{name}.{field}", value[field].item())
    elif value.dtype.kind in "cfiu":
        yield name, np.asarray(value)


def _load(data: bytes) -> Variables:
    import scipy.io
    faulthandler.disable()  # The parent reports a crash, and no core file is wanted
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        loaded = scipy.io.loadmat(io.BytesIO(data))
    return {name: array for top, value in loaded.items() if not top.startswith("__")
            for name, array in _flatten(top, value)}


def describe(origin: Origin, stream: ByteStream, stated: Stated) -> Recording:
    """These versions keep all of I before all of Q, mostly compressed, so they are loaded whole."""
    import multiprocessing
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
    try:
        import scipy.io  # noqa: F401
    except ImportError:
        raise ValueError("a MAT-file needs SciPy: install python3-scipy") from None
    # SciPy's reader crashes on some corrupt files, so it gets a process of its own.
    with parsing("the MAT-file"), \
            ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as process:
        try:
            variables = process.submit(_load, stream.read()).result()
        except BrokenExecutor:
            raise ValueError("SciPy's reader crashed on it, or ran out of memory") from None
    found, name, arrangement = _recording(origin, variables, stated)
    return dataclasses.replace(
        found, decoder=functools.partial(_read_array, variables[name], arrangement))


@contextlib.contextmanager
def _open_hdf5(stream: ByteStream) -> Iterator[Variables]:
    try:
        import h5py
    except ImportError:
        raise ValueError("a MAT-file of version 7.3 needs h5py: install python3-h5py, or save it "
                         "again in MATLAB with save(..., '-v7')") from None
    variables = {}

    def visit(path: str, item: Any) -> None:
        """MATLAB's own groups start with #. Samples that lie in other files are not followed."""
        if isinstance(item, h5py.Dataset) and item.shape is not None and path[0] != "#" \
                and not (item.external or item.is_virtual or item.attrs.get("MATLAB_empty")) \
                and np.bytes_(item.attrs.get("MATLAB_class", b"double")) in _NUMERIC_CLASSES \
                and not item.dtype.hasobject:
            variables[path.replace("/", ".")] = item

    with stream.as_file() as file, contextlib.ExitStack() as opened:
        with parsing("the MAT-file"):
            opened.enter_context(h5py.File(file, "r")).visititems(visit)
        yield variables


def _read_hdf5(name: str, arrangement: Arrangement, recording: Recording, stream: ByteStream,
               sample_rate: float) -> Iterator[Chunk]:
    with _open_hdf5(stream) as variables:
        yield from _read_array(variables.get(name), arrangement, recording, stream, sample_rate)


def describe_hdf5(origin: Origin, stream: ByteStream, stated: Stated) -> Recording:
    with origin.rereadable(stream) as whole, _open_hdf5(whole) as variables:
        found, name, arrangement = _recording(origin, variables, stated)
    return dataclasses.replace(found, decoder=functools.partial(_read_hdf5, name, arrangement))
