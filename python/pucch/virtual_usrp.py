# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes UHD find the virtual USRP, with no setting up by the user."""

from __future__ import annotations

import ctypes
import os
import re
import sys

from . import pucch_python

FOLDER = os.path.join(os.path.dirname(pucch_python.__file__), "uhd_modules")
_PLUG_IN = os.path.join(FOLDER, "libvirtual_usrp.so")


def is_built() -> bool:
    """CMake leaves the plug-in out where it does not fit the installed UHD."""
    return os.path.isfile(_PLUG_IN)


def require_for(device_args: str) -> None:
    """Refuses type=virtual without the plug-in. UHD would only say that it found no device."""
    if re.search(r"(^|,)\s*type\s*=\s*virtual\s*(,|$)", device_args) and not is_built():
        raise ValueError("this gr-pucch was built without the virtual USRP; "
                         "'pucch doctor' says why")


def register() -> None:
    """UHD reads UHD_MODULE_PATH as it loads. If it has already, the plug-in is loaded here."""
    if not is_built():
        return
    paths = [path for path in os.environ.get("UHD_MODULE_PATH", "").split(os.pathsep) if path]
    if FOLDER not in paths:
        os.environ["UHD_MODULE_PATH"] = os.pathsep.join([*paths, FOLDER])
    if "gnuradio.uhd" in sys.modules or "uhd" in sys.modules:
        ctypes.CDLL(_PLUG_IN)
