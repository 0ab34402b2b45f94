# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs every linter, and fails if any complains. Usage: lint.py BUILD_FOLDER"""

from __future__ import annotations

import concurrent.futures
import hashlib
import json
import os
import pathlib
import shlex
import subprocess
import sys

ROOT = pathlib.Path(__file__).resolve().parents[1]
SOURCE_FOLDERS = [".ci", "apps", "bench", "cmake", "docs", "examples", "include", "lib", "python",
                  "tests"]
GCC_ONLY = ["-fcx-limited-range", "-mmove-max=256", "-mstore-max=256"]


def files(*patterns: str) -> list[str]:
    return sorted(str(path) for folder in SOURCE_FOLDERS for pattern in patterns
                  for path in (ROOT / folder).rglob(pattern))


def passes(*command: str) -> bool:
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                          text=True)
    if done.returncode:
        print(done.stdout, flush=True)
    return done.returncode == 0


def tidy(entry: dict[str, str], build: pathlib.Path) -> bool:
    """clang-tidy is slow, so a file that passed is skipped until it or a header changes."""
    arguments = shlex.split(entry["command"])
    del arguments[arguments.index("-o"):arguments.index("-o") + 2]
    source = subprocess.run(arguments + ["-E", "-C"], cwd=entry["directory"],
                            stdout=subprocess.PIPE, check=True).stdout
    digest = hashlib.sha256(source + (ROOT / ".clang-tidy").read_bytes()).hexdigest()
    stamp = build / "lint" / digest
    flags = [flag for flag in arguments[1:] if flag not in (entry["file"], "-c", *GCC_ONLY)]
    if stamp.exists() or passes("clang-tidy", "--quiet", entry["file"], "--", *flags):
        stamp.touch()
    return stamp.exists()


def tidy_all(build: pathlib.Path) -> bool:
    commands = json.loads((build / "compile_commands.json").read_text())
    entries = list({entry["file"]: entry for entry in commands}.values())
    unbuilt = set(files("*.cc")) - {entry["file"] for entry in entries}
    if unbuilt:
        print("not part of the build, so clang-tidy cannot check:", *sorted(unbuilt))
    (build / "lint").mkdir(exist_ok=True)
    with concurrent.futures.ThreadPoolExecutor(os.cpu_count()) as pool:
        return all(list(pool.map(lambda entry: tidy(entry, build), entries))) and not unbuilt


def main() -> int:
    build = pathlib.Path(sys.argv[1])
    checks = {
        "clang-format": lambda: passes("clang-format", "--dry-run", "--Werror",
                                       *files("*.cc", "*.h")),
        "flake8": lambda: passes(sys.executable, "-m", "flake8", *files("*.py", "pucch.in")),
        "mypy": lambda: passes(sys.executable, "-m", "mypy", "--cache-dir", str(build / "mypy"),
                               "python/pucch", "bench", "docs", "cmake/manpage.py",
                               ".ci/lint.py"),
        "clang-tidy": lambda: tidy_all(build),
    }
    failed = False
    for name, check in checks.items():
        ok = check()
        print(f"{name}: {'clean' if ok else 'FAILED'}", flush=True)
        failed |= not ok
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
