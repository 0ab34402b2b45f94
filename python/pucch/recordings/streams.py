# SPDX-License-Identifier: GPL-3.0-or-later
"""The bytes of a file or a pipe, decompressed, with a look ahead that needs no seeking."""

from __future__ import annotations

import bz2
import contextlib
import gzip
import lzma
import os
import shutil
import stat
import tempfile
import zlib
from typing import IO, Any, Callable, Iterator

from .names import STANDARD_INPUT
from .signatures import HEAD_BYTES, compression_of

_PIECE_BYTES = 1 << 20
_ALL = 1 << 62
_MAX_LAYERS = 3
_DECOMPRESSORS: dict[str, Callable[[Any], Any]] = {
    ".gz": gzip.open, ".xz": lzma.open, ".bz2": bz2.open}


@contextlib.contextmanager
def naming(name: str) -> Iterator[None]:
    """Makes an error one line that starts with the file's name."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{name}: {' '.join(str(error).split())}") from None
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), error.filename or name) from None


@contextlib.contextmanager
def parsing(what: str) -> Iterator[None]:
    """For another library's parser, which may raise anything on a corrupt file."""
    try:
        yield
    except Exception as error:
        cause = ascii(str(error) or type(error).__name__)[1:-1][:120]
        raise ValueError(f"{what} is corrupt or cut short ({cause})") from None


class ByteStream:
    """Reads forwards only. `inner` is the compressed stream that `file` unpacks."""

    def __init__(self, file: Any, size: int | None = None, inner: ByteStream | None = None) -> None:
        self._file, self._inner = file, inner
        self._ahead, self._position, self._has_ended = b"", 0, False
        #: Known only for a file that is neither compressed nor a pipe.
        self.size = size
        self.warnings: list[str] = inner.warnings if inner else []
        #: Of samples that are cut short.
        self.stray_bytes = 0

    @property
    def is_compressed(self) -> bool:
        return self._inner is not None

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def peek(self, count: int) -> bytes:
        """Fewer bytes than `count` only at the end."""
        pieces, held = [self._ahead] if self._ahead else [], len(self._ahead)
        while held < count and not self._has_ended:
            pieces.append(self._fetch(min(count - held, _PIECE_BYTES)))
            held += len(pieces[-1])
            self._has_ended = not pieces[-1]
        self._ahead = b"".join(pieces)
        return self._ahead[:count]

    def read(self, count: int = _ALL) -> bytes:
        data = self.peek(count)
        self._ahead = self._ahead[len(data):]
        self._position += len(data)
        return data

    def tell(self) -> int:
        return self._position

    def seek(self, position: int) -> int:
        """Stops at the end. Returns where it got to."""
        if position < self._position:
            raise ValueError("its header points backwards")
        if self.size is not None:
            self._position = self._file.seek(min(position, self.size))
            self._ahead, self._has_ended = b"", False
        while self._position < position and self.read(min(position - self._position, _PIECE_BYTES)):
            pass
        return self._position

    def skip_rest(self) -> int:
        """Returns how many bytes that was."""
        start = self._position
        return self.seek(_ALL) - start

    @contextlib.contextmanager
    def as_file(self) -> Iterator[IO[bytes]]:
        """The rest with random access, through a temporary file if there is no other way."""
        if self.size is not None:
            self._file.seek(self._position)
            yield self._file
            return
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(self, copy, _PIECE_BYTES)
            copy.seek(0)
            yield copy

    def close(self) -> None:
        self._file.close()
        if self._inner:
            self._inner.close()

    def _fetch(self, count: int) -> bytes:
        try:
            data: bytes = self._file.read1(count)
        except EOFError:
            self.warn("the compressed file is cut short: it is read up to there")
            return b""
        except (OSError, zlib.error, lzma.LZMAError, MemoryError) as error:
            if self._inner is None or getattr(error, "errno", None):
                raise
            raise ValueError(f"its compressed data is corrupt ({error})") from None
        if not data and self._inner and self._inner.peek(HEAD_BYTES).strip(b"\0"):
            self.warn("what follows the compressed data is corrupt, and is ignored")
        return data


class Origin:
    """Where a recording's bytes come from. A pipe's one stream waits here for its reader."""

    def __init__(self, path: str) -> None:
        self.path = path
        self.name = "standard input" if path == STANDARD_INPUT else path
        self.is_pipe = path == STANDARD_INPUT or not stat.S_ISREG(os.stat(path).st_mode)
        self._waiting: ByteStream | None = None
        self._copy: IO[bytes] | None = None
        self._was_opened = False

    def open(self) -> ByteStream:
        if self._waiting:
            stream, self._waiting = self._waiting, None
            return stream
        if self.is_pipe and self._was_opened:
            raise ValueError("a pipe can be read only once")
        self._was_opened = True
        if self.path == STANDARD_INPUT and os.isatty(0):
            raise ValueError("it is a terminal: pipe samples into it, or name a file")
        file = open(0, "rb", closefd=False) if self.path == STANDARD_INPUT else \
            open(self.path, "rb")
        stream = ByteStream(file, None if self.is_pipe else os.fstat(file.fileno()).st_size)
        with contextlib.ExitStack() as on_error:
            on_error.callback(file.close)
            for _ in range(_MAX_LAYERS + 1):
                compression = compression_of(stream.peek(HEAD_BYTES), self.path)
                if compression is None:
                    on_error.pop_all()
                    return stream
                stream = ByteStream(_DECOMPRESSORS[compression](stream), inner=stream)
        raise ValueError(f"it is compressed more than {_MAX_LAYERS} times over")

    @contextlib.contextmanager
    def inspect(self) -> Iterator[ByteStream]:
        """For reading a header. A pipe's reader goes on where this stops."""
        stream = self.open()
        with contextlib.ExitStack() as cleanup:
            cleanup.callback(stream.close)
            yield stream
            if self.is_pipe and not self._copy:
                cleanup.pop_all()
                self._waiting = stream

    def rereadable(self, stream: ByteStream) -> contextlib.AbstractContextManager[ByteStream]:
        """For a header that is spread over the file. A pipe is first copied to a temporary one."""
        if not self.is_pipe:
            return contextlib.nullcontext(stream)
        self._copy = copy = tempfile.NamedTemporaryFile()
        shutil.copyfileobj(stream, copy, _PIECE_BYTES)
        copy.flush()
        self._waiting = ByteStream(open(copy.name, "rb"), copy.tell())
        self._waiting.warnings += stream.warnings
        return contextlib.closing(ByteStream(open(copy.name, "rb"), copy.tell()))
