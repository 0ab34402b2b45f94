# SPDX-License-Identifier: GPL-3.0-or-later
"""Creating output files without losing old ones."""

from __future__ import annotations

import os
from typing import BinaryIO


def check_free(path: str | os.PathLike[str], force: bool) -> None:
    """For use before long work. Devices and pipes, such as /dev/null, lose nothing."""
    if os.path.isfile(path) and not force:
        raise ValueError(f"{os.fspath(path)} exists already: give --force to replace it")
    folder = os.path.dirname(path) or "."
    if not os.path.isdir(folder):
        raise ValueError(f"{os.fspath(path)}: the folder {folder} does not exist")


def create(path: str | os.PathLike[str], force: bool) -> BinaryIO:
    check_free(path, force)
    return open(path, "wb")


def write_text(path: str | os.PathLike[str], text: str, force: bool) -> None:
    try:
        with create(path, force) as file:
            file.write(text.encode())
    except OSError as error:  # A full disk does not name the file
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
