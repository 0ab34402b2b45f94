# SPDX-License-Identifier: GPL-3.0-or-later
"""Check the installation, and say how to mend it."""

# This also runs when the package cannot be imported, so it imports nothing of it at the top.

from __future__ import annotations

import argparse
import importlib
import json
import os
import pathlib
import shutil
import subprocess
import sys
from typing import NamedTuple

OK, ADVICE, PROBLEM = "ok", "advice", "problem"
_REBUILD = "build and install gr-pucch again, from an empty build folder"
_ADD_VIRTUAL_USRP = ("only type=virtual needs it; install libuhd-dev, and build gr-pucch with "
                     "-DPUCCH_VIRTUAL_USRP=ON")
_DESCRIPTOR = "pucch_detector.block.yml"


class Finding(NamedTuple):
    check: str
    status: str
    found: str
    remedy: str = ""


def _output(*command: str) -> str | None:
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return None
    return done.stdout.strip() if done.returncode == 0 else None


def _built_with() -> dict[str, str]:
    try:
        return dict(json.loads(pathlib.Path(__file__).with_name("built_with.json").read_text()))
    except (OSError, ValueError):
        return {}


def _python() -> Finding:
    found = f"{sys.executable} ({sys.version.split()[0]})"
    if _output(sys.executable, "-c", "import gnuradio.gr") is None:
        return Finding("Python", PROBLEM, f"{found} cannot import GNU Radio",
                       "install GNU Radio 3.10 (apt install gnuradio), then " + _REBUILD)
    first = shutil.which("python3")
    if first and _output(first, "-c", "import gnuradio.gr") is None:
        return Finding("Python", ADVICE, f"python3 is {first}, which cannot import GNU Radio",
                       f"run your scripts with {sys.executable}")
    return Finding("Python", OK, found)


def _match(name: str, key: str, option: str, n_parts: int) -> Finding:
    built, running = _built_with().get(key), _output("gnuradio-config-info", option)
    if not built or not running:
        return Finding(name, ADVICE, "cannot tell which version GNU Radio or gr-pucch has",
                       "put gnuradio-config-info on PATH, or " + _REBUILD)
    running = running.lstrip("v")
    if built.split(".")[:n_parts] != running.split(".")[:n_parts]:
        return Finding(name, PROBLEM,
                       f"gr-pucch was built with {built}, and GNU Radio has {running}",
                       f"with {name} {running} installed, {_REBUILD}")
    return Finding(name, OK, running)


def _module() -> Finding:
    try:
        module = importlib.import_module("gnuradio.pucch")
    except ImportError as error:
        return Finding("module", PROBLEM, str(error), _REBUILD)
    return Finding("module", OK, os.path.dirname(str(module.__file__)))


def _block_path() -> Finding:
    try:
        config = importlib.import_module("gnuradio.grc.core.Config")
        prefs = importlib.import_module("gnuradio.gr").prefs()
    except ImportError:
        return Finding("Companion's blocks", ADVICE, "Companion is not installed",
                       "apt install gnuradio")
    folders = {os.path.realpath(folder): None
               for folder in config.Config(version="", prefs=prefs).block_paths}
    holders = [folder for folder in folders if any(pathlib.Path(folder).rglob(_DESCRIPTOR))]
    if not holders:
        # Later releases of GNU Radio 3.10 keep it under ~/.config.
        settings = _output("gnuradio-config-info", "--userprefsdir") or "~/.gnuradio"
        return Finding("Companion's blocks", PROBLEM, "not in " + os.pathsep.join(folders),
                       f"in {settings}/config.conf, under [grc], set local_blocks_path = "
                       + _built_with().get("blocks", f"the folder that has {_DESCRIPTOR}"))
    if len(holders) > 1:
        return Finding("Companion's blocks", ADVICE, "in " + " and ".join(holders),
                       "uninstall all copies but one")
    return Finding("Companion's blocks", OK, holders[0])


def _importable(check: str, code: str, packages: str) -> Finding:
    if _output(sys.executable, "-c", code) is None:
        return Finding(check, ADVICE, "cannot be loaded", f"apt install {packages}")
    return Finding(check, OK, "found")


def _volk_profile() -> Finding:
    roots = [pathlib.Path(os.environ["VOLK_CONFIGPATH"], "volk")] \
        if "VOLK_CONFIGPATH" in os.environ else []
    for folder in [*roots, pathlib.Path(os.path.expanduser("~/.volk")), pathlib.Path("/etc/volk")]:
        if (folder / "volk_config").is_file():
            return Finding("VOLK profile", OK, str(folder / "volk_config"))
    return Finding("VOLK profile", ADVICE, "none, so VOLK guesses its fastest kernels",
                   "run volk_profile once; it takes a few minutes")


def _virtual_usrp() -> Finding:
    if any(pathlib.Path(__file__).with_name("uhd_modules").glob("libvirtual_usrp.*")):
        return Finding("virtual USRP", OK, "built")
    reason = _built_with().get("virtual_usrp_absence") or "its file is missing"
    return Finding("virtual USRP", ADVICE, f"left out, because {reason}", _ADD_VIRTUAL_USRP)


def _radio(arguments: str) -> Finding:
    try:
        # The import also makes the virtual USRP known to UHD.
        importlib.import_module("gnuradio.pucch").virtual_usrp.require_for(arguments)
    except ImportError as error:
        return Finding("radio", PROBLEM, str(error), _REBUILD)
    except ValueError:
        return Finding("radio", PROBLEM, f"'{arguments}' needs the virtual USRP", _ADD_VIRTUAL_USRP)
    try:
        uhd = importlib.import_module("gnuradio.uhd")
        # gr-uhd 3.10.5 has a broken find_devices(), and opening the radio proves more anyway.
        with importlib.import_module("gnuradio.pucch.radio").within_deadline(arguments):
            radio = uhd.usrp_source(arguments, uhd.stream_args(cpu_format="fc32"))
    except ImportError as error:
        return Finding("radio", PROBLEM, str(error), "install GNU Radio with gr-uhd")
    except (RuntimeError, LookupError, ValueError) as error:
        return Finding("radio", PROBLEM, " ".join(str(error).split()),
                       "check the cable and the power, and run uhd_images_downloader once")
    return Finding("radio", OK, f"'{arguments}' opens, at {radio.get_clock_rate() / 1e6:g} MHz")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--usrp", metavar="ARGS", help="also look for this radio, such as "
                        "type=b200; '' looks for any, which broadcasts on the network")


def run(args: argparse.Namespace) -> int:
    findings = [
        _python(), _match("GNU Radio", "gnuradio", "--version", 3),
        _match("pybind11", "pybind11", "--pybind", 2), _module(), _block_path(),
        _importable("Companion's GTK", "import gi; gi.require_version('Gtk', '3.0')",
                    "gir1.2-gtk-3.0"),
        _importable("Qt views", "import PyQt5.QtWidgets, pyqtgraph",
                    "python3-pyqt5 python3-pyqtgraph"),
        _importable("MAT-files", "import scipy.io, h5py", "python3-scipy python3-h5py"),
        _volk_profile(), _virtual_usrp(), *([] if args.usrp is None else [_radio(args.usrp)])]
    if args.json:
        print(json.dumps({"checks": [finding._asdict() for finding in findings]}))
    for finding in [] if args.json else findings:
        print(f"{finding.status:<8} {finding.check:<19} {finding.found}")
        if finding.remedy:
            print(f"{'':<28} To mend: {finding.remedy}")
    return int(any(finding.status == PROBLEM for finding in findings))


if __name__ == "__main__":
    _parser = argparse.ArgumentParser(prog="pucch doctor", description=__doc__)
    add_arguments(_parser)
    _parser.add_argument("--json", action="store_true")
    sys.exit(run(_parser.parse_args()))
