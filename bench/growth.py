# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands' time and memory, at the usual size of a job and at ten times that."""

from __future__ import annotations

import json
import pathlib
import subprocess
import tempfile
from typing import Callable, NamedTuple

from gnuradio import pucch
from gnuradio.pucch.tables import text_table

from command import EXAMPLES, command
from following import CARRIER, N_PHONES, phone
from scaling import crowd

FACTOR = 10
#: The machine's speed varies by this much between two runs.
TOLERANCE = 1.6


class Job(NamedTuple):
    name: str
    usual_size: int
    #: Writes an input of a size into a folder, and returns the command's words.
    prepare: Callable[[pathlib.Path, int], list[object]]


def _recorded(folder: pathlib.Path, scenario: pathlib.Path, n_slots: int) -> list[object]:
    path = folder / "recording.sigmf-data"
    subprocess.run(command("tx", scenario, "--slots", n_slots, "--output", path, "--datatype",
                           "ci16"), check=True, capture_output=True)
    return ["--input", path]


def _saved(folder: pathlib.Path, scenario: dict[str, object]) -> pathlib.Path:
    (folder / "scenario.json").write_text(json.dumps(scenario))
    return folder / "scenario.json"


def _users(folder: pathlib.Path, n_users: int) -> list[object]:
    return ["rx", *_recorded(folder, _saved(folder, crowd(n_users, 1).to_dict()), 200)]


def _phones(folder: pathlib.Path, n_phones: int) -> list[object]:
    """Those of `following`. Each further sixteen have their own PRBs for SR and CSI."""
    cell = pucch.Scenario(CARRIER, [phone(index, False, 0.1) for index in range(N_PHONES)],
                          pucch.OfdmTiming(CARRIER).sample_rate)
    users: list[dict[str, object]] = []
    for block in range(n_phones // N_PHONES):
        for user in cell.to_dict()["users"]:
            for periodic in (*user["sr"], *user["csi"]):
                user["resources"][periodic["resource"]]["start_prb"] += 25 * block
            users.append(user | {"name": f"ue{len(users)}", "rnti": 1 + len(users)})
    scenario = {"carrier": CARRIER.to_dict(), "users": users}
    return ["rx", *_recorded(folder, _saved(folder, scenario), 200)]


def _length(subcommand: str) -> Callable[[pathlib.Path, int], list[object]]:
    return lambda folder, n_slots: [
        subcommand, *_recorded(folder, EXAMPLES / "nr_all_formats.yaml", n_slots)]


def _log(folder: pathlib.Path, n_messages: int) -> list[object]:
    (folder / "cell.log").write_text((EXAMPLES / "cell.log").read_text() * (n_messages // 2))
    return ["import", folder / "cell.log", "--cell-id", 1, "--rnti", 1]


JOBS = [Job("rx, users", 64, _users), Job("rx, phones", 16, _phones),
        Job("rx, slots", 1000, _length("rx")), Job("analyze, slots", 1000, _length("analyze")),
        Job("import, messages", 200, _log)]


def _cost(job: Job, size: int) -> tuple[float, float]:
    """Seconds of CPU, and the peak memory in MB. A child of this process would start from this
    one's memory, so GNU time stands between them."""
    with tempfile.TemporaryDirectory() as folder:
        words, figures = job.prepare(pathlib.Path(folder), size), pathlib.Path(folder, "figures")
        subprocess.run(["time", "-f", "%U %S %M", "-o", str(figures), *command(*words)],
                       check=True, capture_output=True)
        user_s, system_s, peak_kb = map(float, figures.read_text().split())
    return user_s + system_s, peak_kb / 1024


def run() -> bool:
    rows, held = [], True
    for job in JOBS:
        usual, large = _cost(job, job.usual_size), _cost(job, FACTOR * job.usual_size)
        held &= large[0] <= TOLERANCE * FACTOR * usual[0] and large[1] <= FACTOR * usual[1]
        rows.append([job.name, f"{job.usual_size}, {FACTOR * job.usual_size}",
                     f"{usual[0]:.1f}, {large[0]:.1f}", f"{usual[1]:.0f}, {large[1]:.0f}"])
    print(text_table(["job", "size", "CPU, s", "peak, MB"], rows))
    return held
