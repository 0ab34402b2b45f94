# SPDX-License-Identifier: GPL-3.0-or-later
"""The installation, staged in a folder of its own, and the doctor."""

import json
import os
import pathlib
import shutil
import subprocess
import sys

import pytest

from helpers import COMMAND, ROOT, offline, run_pucch

BUILD = pathlib.Path(COMMAND[1]).parents[1]


def run(*command, **environment):
    done = subprocess.run(command, capture_output=True, text=True, env={**os.environ,
                                                                        **environment})
    return done.returncode, done.stdout + done.stderr


@pytest.fixture
def prefix(tmp_path):
    """Naming the component keeps the manifest of a real installation."""
    assert run("cmake", "--install", BUILD, "--prefix", tmp_path / "p", "--component",
               "Unspecified")[0] == 0
    return tmp_path / "p"


def installed_pucch(prefix, *args):
    [package] = prefix.glob("lib/python*/*-packages")
    return run(*offline(), prefix / "bin/pucch", *args, PYTHONPATH=str(package),
               GRC_BLOCKS_PATH=str(prefix / "share/gnuradio/grc/blocks"))


def test_it_runs_as_installed_and_uninstalls_without_a_trace(prefix):
    status, output = installed_pucch(prefix, "loopback", "--slots", "20")
    assert status == 0 and "ue1" in output
    status, output = installed_pucch(prefix, "doctor")
    assert status == 0 and str(prefix / "lib") in output
    assert ".SS conformance" in (prefix / "share/man/man1/pucch.1").read_text()
    for name in ("pucch_python.pyi", "py.typed", "lab1_anatomy.grc", "getting-started.md"):
        assert list(prefix.rglob(name))
    assert run("cmake", f"-DMANIFEST={BUILD}/install_manifest_Unspecified.txt", "-P",
               ROOT / "cmake/Uninstall.cmake")[0] == 0
    assert [path for path in prefix.rglob("*") if "pucch" in str(path.relative_to(prefix))] == []


def test_the_cpp_example_builds_against_the_exported_target(prefix, tmp_path):
    source, build = prefix / "share/gnuradio/examples/pucch/cpp", tmp_path / "build"
    for command in (["cmake", "-G", "Ninja", "-S", source, "-B", build,
                     f"-DCMAKE_PREFIX_PATH={prefix}"],
                    ["cmake", "--build", build], [build / "round_trip"]):
        status, output = run(*command)
        assert status == 0, output
    assert output.endswith("received\n")


def test_the_doctor_explains_a_module_that_does_not_load(prefix):
    [built_with] = prefix.rglob("built_with.json")
    built_with.write_text(json.dumps({"gnuradio": "3.9.0.0", "pybind11": "2.1.0"}))
    [module] = prefix.rglob("pucch_python*.so")
    module.write_bytes(b"")
    status, output = installed_pucch(prefix, "loopback")
    assert status == 1 and output.count("\n") == 1 and "pucch doctor" in output
    status, output = installed_pucch(prefix, "doctor", "--json")
    problems = {check["check"] for check in json.loads(output)["checks"]
                if check["status"] == "problem" and check["remedy"]}
    assert (status, problems) == (1, {"GNU Radio", "pybind11", "module"})


def test_it_runs_without_the_virtual_usrp_and_the_doctor_says_why(prefix):
    [built_with] = prefix.rglob("built_with.json")
    built_with.write_text(json.dumps({**json.loads(built_with.read_text()),
                                      "virtual_usrp_absence": "of some UHD"}))
    shutil.rmtree(built_with.with_name("uhd_modules"), ignore_errors=True)
    assert installed_pucch(prefix, "loopback", "--slots", "20")[0] == 0
    status, output = installed_pucch(prefix, "doctor")
    assert status == 0 and "left out, because of some UHD" in output
    status, output = installed_pucch(prefix, "doctor", "--usrp", "type=virtual")
    assert status == 1 and "'type=virtual' needs the virtual USRP" in output


def test_the_doctor_finds_a_missing_block_path_and_volk_profile(tmp_path):
    def findings(**environment):
        output = run(*COMMAND, "doctor", "--json", HOME=str(tmp_path), **environment)[1]
        return {check["check"]: check for check in json.loads(output)["checks"]}

    bare = findings(GRC_BLOCKS_PATH="")
    if "pucch" not in str(shutil.which("pucch")):
        assert "local_blocks_path" in bare["Companion's blocks"]["remedy"]
    (tmp_path / ".volk").mkdir()
    (tmp_path / ".volk/volk_config").touch()
    assert findings()["VOLK profile"]["found"] == str(tmp_path / ".volk/volk_config")
    assert "radio" not in bare and sys.executable in str(bare["Python"])


def test_the_doctor_opens_a_radio_when_asked():
    assert "'type=virtual' opens" in run_pucch("doctor", "--usrp", "type=virtual").stdout
