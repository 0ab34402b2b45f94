# SPDX-License-Identifier: GPL-3.0-or-later
"""pucch sim and pucch conformance."""

import csv
import html.parser
import json
import signal
import subprocess

import pytest
from matplotlib import image

from helpers import COMMAND, pucch_command, run_pucch, wait_for

SCENARIO = """
carrier: {n_prb: 6}
users:
  - {name: '=1+$x$', resource: {format: 1, n_symbols: 4}, uci: {harq_ack: 2}}
  - {name: far, resource: {format: 0, start_prb: 2}, uci: {harq_ack: 1}, power_db: 6,
     channel: {profile: AWGN, cfo_hz: 100}}
channel: {profile: TDLC300, doppler_hz: 100, n_rx: 2}
"""
LONG = ["--snr-db", "-12:4:0", "--errors", 10**6, "--max-slots", 250000, "--json"]


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    return tmp_path / "cache" / "gr-pucch"


@pytest.fixture(scope="module")
def scenario(tmp_path_factory):
    path = tmp_path_factory.mktemp("sim") / "s.yaml"
    path.write_text(SCENARIO)
    return path


@pytest.fixture(scope="module")
def undisturbed(scenario):
    return json.loads(run_pucch("sim", scenario, *LONG, "--threads", 1).stdout)


def test_sim_shows_the_metric_asked_for_and_keeps_to_its_slots(scenario):
    text = run_pucch("sim", scenario, "--snr-db", 20, "--metric", "wrong",
                     "--max-slots", 1500).stdout
    assert "wrong bits" in text and " 1500 " in text and "try lower SNRs" in text


def test_sim_prints_and_writes_its_results(scenario, tmp_path):
    files = {option: tmp_path / name for option, name in
             [("--csv", "r.csv"), ("--output", "r.json"), ("--plot", "r.png")]}
    done = run_pucch("sim", scenario, "--snr-db", "-16:4:4", "--max-slots", 4000,
                     *sum(files.items(), ()))
    assert "ACK miss of 1 %: at " in done.stdout
    near, far = json.loads(files["--output"].read_text())["users"]
    assert far["snr_at_target"]["bler"]["snr_db"] < near["snr_at_target"]["bler"]["low"] - 2
    rows = list(csv.DictReader(files["--csv"].open()))
    assert len(rows) == 12 and rows[0]["user"] == "'=1+$x$" and rows[0]["snr_db"] == "-16"
    assert float(rows[0]["bler_low"]) < float(rows[0]["bler"]) < float(rows[0]["bler_high"])
    assert image.imread(files["--plot"]).std() > 0.05
    assert "--force" in run_pucch("sim", scenario, "--snr-db", 0, "--csv", files["--csv"],
                                  status=2).stderr


def test_loopback_gives_a_user_its_own_channel(scenario):
    report = json.loads(run_pucch("loopback", scenario, "--snr-db", -5, "--json").stdout)
    near, far = report["users"]
    assert near["missed"] > 10 and far["received"] > 995 and far["sent"] == 1000


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_sweep_resumes_to_the_same_counts(how, scenario, undisturbed, cache,
                                                         tmp_path):
    args = ["sim", scenario, *LONG, "--output", tmp_path / "r.json"]
    first = subprocess.Popen(pucch_command(*args, "--threads", 1), stdout=subprocess.PIPE)
    wait_for(lambda: list(cache.glob("*.json")))
    first.send_signal(how)
    partial = first.communicate()[0]
    assert how == signal.SIGKILL or not json.loads(partial)["complete"]
    done = run_pucch(*args, "--threads", 3)
    assert "resuming" in done.stderr and json.loads(done.stdout) == undisturbed
    assert not list(cache.iterdir())


def test_a_cluster_that_loses_a_worker_gives_the_same_counts(scenario, undisturbed):
    import distributed
    cluster = distributed.LocalCluster(host="127.0.0.1", n_workers=3, threads_per_worker=1,
                                       dashboard_address=None)
    with cluster, distributed.Client(cluster) as client:
        command = COMMAND + [str(arg) for arg in ["sim", scenario, *LONG]]
        sweep = subprocess.Popen(command + ["--scheduler", cluster.scheduler_address],
                                 stdout=subprocess.PIPE)
        worker = cluster.workers[0]
        address = worker.worker_address
        wait_for(lambda: client.run(
            lambda dask_worker: dask_worker.state.executed_count)[address] > 3)
        worker.process.process.kill()
        assert sweep.poll() is None
        assert json.loads(sweep.communicate(timeout=120)[0]) == undisturbed


@pytest.mark.parametrize("args, words", [
    (["--snr-db", "0:0:5"], "START:STEP:STOP"), (["--snr-db", "0:1e-9:5"], "limit of 1000"),
    (["--snr-db", "0", "--time-domain", "--receiver", "genie"], "genie"),
    (["--snr-db", "900"], "snr_db = 900"), (["--snr-db", "0", "--target", "2"], "--target")])
def test_bad_sweeps_are_one_line(scenario, args, words):
    done = run_pucch("sim", scenario, *args, status=2)
    assert words in done.stderr and done.stderr.count("\n") == 1


def test_conformance_passes_and_writes_one_file(tmp_path):
    page = tmp_path / "report.html"
    rows = json.loads(run_pucch("conformance", "--quick", "--format", "0,1a,2,5", "--html", page,
                                "--json").stdout)["rows"]
    assert {row["verdict"] for row in rows} == {"pass"}
    for row in rows:
        assert row["margin_db"] > 0
        assert row.get("dtx_to_ack", 0) <= 0.01
    links = []
    parser = html.parser.HTMLParser()
    parser.handle_starttag = lambda tag, keys: links.extend(v for k,
                                                            v in keys if k in ("src", "href"))
    parser.feed(page.read_text())
    assert len(links) >= 5 and all(link.startswith("data:image/png") for link in links)


@pytest.mark.parametrize("false_alarm", [1e-9, 0.2])
def test_conformance_fails_a_receiver_that_misses_or_false_alarms(false_alarm):
    done = run_pucch("conformance", "--quick", "--clause", "8.3.2", "--standard", "nr",
                     "--false-alarm", false_alarm, status=1)
    assert "0 pass, 2 fail" in done.stdout
