# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs tshark, which decodes what is in ASN.1's packed encoding (UPER). It only reads a file."""

from __future__ import annotations

import os
import shutil
import struct
import subprocess
import tempfile
import threading
from typing import Iterable, Sequence

MAX_OUTPUT_BYTES = 256 << 20
TIMEOUT_S = 300
EXPORTED_PDU = 252  # The link type whose packets name their dissector

_NAME_TAG = 12
# NAS is not ours to read, and when it is ciphered it looks malformed.
_ALWAYS = ["-n", "-V", "--disable-protocol", "nas-eps", "--disable-protocol", "nas-5gs"]


class Missing(ValueError):
    def __init__(self) -> None:
        super().__init__("hex, binary and pcap input is decoded by tshark, which is not installed: "
                         "get it with 'sudo apt install tshark', or from wireshark.org")


def exported(dissector: str, data: bytes) -> bytes:
    """A packet that is handed to this dissector."""
    name = dissector.encode().ljust(len(dissector) // 4 * 4 + 4, b"\0")
    return struct.pack(">HH", _NAME_TAG, len(name)) + name + bytes(4) + data


def capture_of(packets: Iterable[bytes], link_type: int = EXPORTED_PDU) -> bytes:
    header = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 1 << 18, link_type)
    return header + b"".join(struct.pack("<4I", 0, 0, len(packet), len(packet)) + packet
                             for packet in packets)


def dissect(capture: bytes, options: Sequence[str] = ()) -> tuple[str, bool]:
    """The packets' details as text, and whether the capture was read to its end."""
    program = shutil.which("tshark")
    if program is None:
        raise Missing()
    with tempfile.TemporaryDirectory() as folder:
        path = os.path.join(folder, "input.pcap")
        with open(path, "wb") as file:
            file.write(capture)
        # The user's own preferences would change the text.
        with subprocess.Popen([program, *_ALWAYS, *options, "-r", path], stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                              env={**os.environ, "WIRESHARK_CONFIG_DIR": folder}) as process:
            timer = threading.Timer(TIMEOUT_S, process.kill)
            timer.start()
            try:
                assert process.stdout is not None
                output = process.stdout.read(MAX_OUTPUT_BYTES + 1)
                if len(output) > MAX_OUTPUT_BYTES:
                    raise ValueError(f"tshark prints more than the limit of "
                                     f"{MAX_OUTPUT_BYTES >> 20} MiB: keep fewer packets")
                status = process.wait()
            finally:
                timer.cancel()
                process.kill()
    if status < 0:
        raise ValueError(f"tshark crashed, or took more than the limit of {TIMEOUT_S} s")
    if status and not output:
        raise ValueError(f"tshark cannot read it (exit status {status})")
    return output.decode("utf-8", "replace"), status == 0
