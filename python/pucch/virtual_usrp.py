# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes UHD find the virtual USRP, with no setting up by the user."""

from __future__ import annotations

import ctypes
import os
import sys

from . import pucch_python

FOLDER = os.path.join(os.path.dirname(pucch_python.__file__), "uhd_modules")


def register() -> None:
    """UHD reads UHD_MODULE_PATH as it loads. If it has already, the plug-in is loaded here."""
    paths = [path for path in os.environ.get("UHD_MODULE_PATH", "").split(os.pathsep) if path]
    if FOLDER not in paths:
        os.environ["UHD_MODULE_PATH"] = os.pathsep.join([*paths, FOLDER])
    if "gnuradio.uhd" in sys.modules or "uhd" in sys.modules:
        ctypes.CDLL(os.path.join(FOLDER, "libvirtual_usrp.so"))
