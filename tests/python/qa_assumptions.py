# SPDX-License-Identifier: GPL-3.0-or-later
"""`pucch rx` on recordings that are not what it assumes. NumPy makes them so."""

import json
import pathlib
import subprocess

import numpy as np
import pytest
from gnuradio import pucch
from gnuradio.pucch.survey import Assumptions, trial
from gnuradio.pucch.survey.excerpt import Excerpt

from helpers import cell_traffic, json_lines, noise, offset, pucch_command, run_pucch, waveform_of

HZ = 1747.5e6


def cell(carrier, *users):
    return {"carrier": carrier, "users": [
        {"name": f"ue{n}", "resource": resource, "uci": {"harq_ack": bits}}
        for n, (bits, resource) in enumerate(users)]}


NR = dict(n_prb=6, cell_id=7)
CELLS = {
    "nr 0": cell(NR, (2, dict(format="0", start_symbol=13, start_prb=1))),
    "nr 1": cell(NR, (2, dict(format="1", start_prb=0, second_hop_prb=5))),
    "nr 2": cell(NR, (9, dict(format="2", n_symbols=2, n_prb=2, rnti=70))),
    "nr 3": cell(dict(NR, scs_khz=30), (8, dict(format="3", start_prb=2, rnti=70))),
    "lte": cell(dict(NR, standard="lte"), (2, dict(format="1b", n_pucch=3))),
}


def with_keys(scenario, **keys):
    return {**scenario, "carrier": {**scenario["carrier"], **keys}}


class Air:
    """What a phone sends. It compensates the phase by the formula of TS 38.211 5.4, not by ours."""

    def __init__(self, folder, scenario, hz=0, first_slot=0, frames=4, per_frame=5, rate=None,
                 **keys):
        self.folder, self.rng = folder, np.random.default_rng(first_slot)
        made = pucch.Scenario.from_dict(with_keys(scenario, **keys))
        self.scenario, carrier = scenario, made.carrier
        timing = pucch.OfdmTiming(carrier, rate)
        self.rate = timing.sample_rate
        sent, grids = cell_traffic(self.rng, carrier, made.users, frames, per_frame,
                                   first_slot=first_slot)
        self.sent = [[name, list(bits)] for _, name, bits in sorted(sent)]
        for slot, grid in enumerate(grids if carrier.standard == "nr" else (), first_slot):
            for symbol, row in enumerate(grid):
                body = timing.start(slot, symbol) + timing.prefix_length(slot, symbol)
                row *= np.exp(-2j * np.pi * (hz * body / self.rate % 1))
        self.samples = waveform_of(self.rng, carrier, grids, 20, first_slot=first_slot, rate=rate)

    def shift(self, hz):
        self.samples = offset(self.rng, self.samples, self.rate, 100, hz)

    def save(self, tuning_hz=None, captures=None):
        (self.folder / "s.json").write_text(json.dumps(self.scenario))
        if tuning_hz is None and captures is None:
            self.samples.tofile(self.folder / "x.cf32")
            return [self.folder / "s.json", "--input", self.folder / "x.cf32"]
        self.samples.tofile(self.folder / "x.sigmf-data")
        (self.folder / "x.sigmf-meta").write_text(json.dumps({
            "global": {"core:datatype": "cf32_le", "core:sample_rate": self.rate},
            "captures": captures or [{"core:sample_start": 0, "core:frequency": tuning_hz}]}))
        return [self.folder / "s.json", "--input", self.folder / "x.sigmf-meta"]

    def decodes(self, *more, **saved):
        """What `rx` says beside the right bits."""
        done = run_pucch("rx", *self.save(**saved), "--false-alarm", 1e-5, "--json", *more)
        assert heard(done) == self.sent and len(self.sent) > 5, done.stderr
        return done.stderr

    def fails(self, *more, **saved):
        """Its last word."""
        return run_pucch("rx", *self.save(**saved), *more, status=1).stderr.splitlines()[-1]


def heard(done):
    return [[line["user"], line["harq_ack"]] for line in json_lines(done) if line["detected"]]


@pytest.mark.parametrize("name", CELLS)
def test_right_assumptions_get_no_remark(name, tmp_path):
    assert not Air(tmp_path, CELLS[name], HZ).decodes(tuning_hz=HZ)


@pytest.mark.parametrize("source", ["flag", "key", "recording"])
def test_compensation_follows_the_frequency_even_where_nothing_else_could_tell(source, tmp_path):
    hz = 3619.2e6  # At 30 kHz it inverts every other symbol, and so every bit of format 1
    scenario = with_keys(CELLS["nr 1"], scs_khz=30,
                         center_frequency_hz=hz if source == "key" else None)
    assert not Air(tmp_path, scenario, hz, center_frequency_hz=0).decodes(
        *["--frequency", hz] * (source == "flag"), tuning_hz=hz if source == "recording" else None)


def test_bits_that_an_unknown_compensation_could_invert_get_a_word(tmp_path):
    assert "give --frequency" in Air(tmp_path, CELLS["nr 1"]).decodes()
    assert not Air(tmp_path, with_keys(CELLS["nr 1"], center_frequency_hz=0)).decodes()
    assert not Air(tmp_path, CELLS["nr 3"]).decodes()


@pytest.mark.parametrize("name", ["nr 1", "nr 3"])
def test_a_wrong_compensation_is_named(name, tmp_path):
    assert "lacks NR's phase compensation" in Air(tmp_path, CELLS[name]).decodes(tuning_hz=HZ)
    told = Air(tmp_path, with_keys(CELLS[name], center_frequency_hz=0), HZ).fails(tuning_hz=HZ)
    assert "center_frequency_hz: 1747500000" in told
    for cut in (0, 777):
        air = Air(tmp_path, CELLS[name], HZ)
        air.samples = air.samples[cut:]
        assert "phase compensation for a frequency that nobody has stated" in air.fails()
    assert "another frequency than 1842.5 MHz" in air.fails("--frequency", 1842.5e6)


@pytest.mark.parametrize("name", CELLS)
def test_the_slot_number_is_found_or_named(name, tmp_path):
    air = Air(tmp_path, CELLS[name], HZ, first_slot=3)
    assert "--first-slot 3" in air.decodes(tuning_hz=HZ)
    assert "give --first-slot 3" in air.fails("--first-slot", 4, tuning_hz=HZ)


def test_periodic_reports_give_the_frame_number(tmp_path):
    scenario = cell(CELLS["lte"]["carrier"],
                    (1, dict(format="1a", period_slots=40, offset_slots=1)))
    air = Air(tmp_path, scenario, first_slot=490, frames=30, per_frame=10)
    assert "--first-slot 10" in air.decodes()


@pytest.mark.parametrize("name", CELLS)
def test_a_cut_and_a_frequency_offset_are_followed_or_named(name, tmp_path):
    air = Air(tmp_path, CELLS[name], HZ)
    air.samples = air.samples[1234:]
    air.shift(900)
    assert "--sync dmrs" in air.decodes(tuning_hz=HZ)
    assert "give --sync dmrs" in air.fails("--sync", "none", tuning_hz=HZ)
    assert "no beacon" in air.fails("--sync", "beacon", tuning_hz=HZ)


@pytest.mark.parametrize("flags", [["--sync", "timed", "--first-slot", 6, "--latency-us", -13.02],
                                   ["--sync", "timed", "--first-slot", 6], ["--sync", "dmrs"]])
def test_an_uplink_that_is_ahead_of_the_files_slots_loses_no_slot(flags, tmp_path):
    air = Air(tmp_path, CELLS["nr 0"], first_slot=5, per_frame=10, frames=2)
    air.samples = air.samples[1920 + 25:]
    assert "warning" not in air.decodes(*flags)


@pytest.mark.parametrize("name", CELLS)
@pytest.mark.parametrize("cut", [0, 500])
def test_swapped_i_and_q_are_put_right(name, cut, tmp_path):
    air = Air(tmp_path, CELLS[name], HZ)
    air.samples = (air.samples.imag + 1j * air.samples.real)[cut:]
    assert "I and Q are swapped" in air.decodes(tuning_hz=HZ)
    assert "I and Q" not in air.decodes("--swap-iq", tuning_hz=HZ)


@pytest.mark.parametrize("name, sign", [("nr 1", 1), ("nr 2", 1), ("lte", -1)])
def test_the_half_subcarrier_shift_is_put_right_in_both_of_its_forms(name, sign, tmp_path):
    air = Air(tmp_path, CELLS[name], HZ)
    air.shift(sign * 7500)
    assert "7.5 kHz" in air.decodes(tuning_hz=HZ)
    air = Air(tmp_path, CELLS[name], HZ)
    timing = pucch.OfdmTiming(pucch.Carrier(n_prb=6))
    since_body = np.concatenate([np.arange(-timing.prefix_length(0, symbol), 128)
                                 for symbol in range(14)])
    air.samples *= np.resize(np.exp(sign * 1j * np.pi * since_body / 128), len(air.samples))
    assert f"half_subcarrier_shift: {str(sign > 0).lower()}" in air.decodes(tuning_hz=HZ)
    air.scenario = with_keys(air.scenario, half_subcarrier_shift=sign > 0)
    assert not air.decodes(tuning_hz=HZ)


@pytest.mark.parametrize("name", ["nr 1", "lte"])
def test_a_carrier_off_the_middle_is_shifted_there(name, tmp_path):
    air = Air(tmp_path, CELLS[name], 846e6, rate=3.84e6)
    air.shift(1e6)
    assert "shifted" in air.decodes("--frequency", 846e6, "--record", tmp_path / "y.sigmf-data",
                                    tuning_hz=845e6)
    assert heard(run_pucch("rx", "--input", tmp_path / "y.sigmf-data", "--false-alarm", 1e-5,
                           "--json")) == air.sent
    air.scenario = with_keys(air.scenario, center_frequency_hz=846e6)
    assert "shifted" in air.decodes(tuning_hz=845e6)
    assert not air.decodes("--sample-rate", 3.84e6, "--carrier-offset", 1e6)


def test_a_phone_sends_on_the_fewest_prbs(tmp_path):
    keys = dict(format="2", start_symbol=13, max_code_rate=0.35)
    air = Air(tmp_path, cell(dict(NR, n_prb=8), (12, dict(keys, n_prb=4))))
    air.scenario = cell(dict(NR, n_prb=8), (12, dict(keys, n_prb=8)))
    assert "4 of its 8 PRBs" in air.decodes()


def test_a_raw_files_rate_is_found_or_named(tmp_path):
    air = Air(tmp_path, CELLS["lte"], rate=5.76e6)
    assert "--sample-rate 5.76e6" in air.decodes()
    assert "give --sample-rate 5.76e6" in air.fails("--sample-rate", 3.84e6)


def test_a_gap_whose_timestamps_are_off_is_not_decoded_at_the_wrong_timing(tmp_path):
    air = Air(tmp_path, CELLS["nr 3"], frames=8, per_frame=10)
    air.samples = np.delete(air.samples, np.s_[76800:76800 + 4 * 1920])  # 2 ms, said to be 3
    done = run_pucch("rx", *air.save(captures=[
        {"core:sample_start": 0, "core:datetime": "2024-01-01T00:00:00.000Z"},
        {"core:sample_start": 76800, "core:datetime": "2024-01-01T00:00:00.023Z"}]), "--json",
        "--false-alarm", 1e-5)
    assert "too roughly" in done.stderr and len(heard(done)) > 0.7 * len(air.sent)
    assert all(each in air.sent for each in heard(done))


def test_a_signal_that_starts_late_in_a_pipe_is_checked_too(tmp_path):
    air = Air(tmp_path, CELLS["nr 3"], first_slot=3)
    air.samples = np.concatenate([0.1 * noise(air.rng, 120 * 38400), air.samples])
    scenario, _, path = air.save()
    with open(path, "rb") as file:
        done = subprocess.run(pucch_command("rx", scenario, "--input", "-", "--json",
                                            "--false-alarm", 1e-6),
                              input=file.read(), capture_output=True, timeout=120)
    assert heard(done) == air.sent and b"--first-slot 3" in done.stderr


@pytest.mark.parametrize("name, keys, resource, words", [
    ("nr 1", dict(cell_id=8), {}, "cell_id and the resources"),
    ("lte", dict(cell_id=37), {}, "cell_id and the resources"),
    ("nr 3", {}, dict(rnti=71), "rnti"), ("nr 2", {}, dict(rnti=4000), "rnti")])
def test_another_cell_or_user_is_named_as_the_cause(name, keys, resource, words, tmp_path):
    air = Air(tmp_path, CELLS[name], HZ, frames=2)
    [user] = air.scenario["users"]
    air.scenario = {**with_keys(air.scenario, **keys),
                    "users": [{**user, "resource": {**user["resource"], **resource}}]}
    assert words in air.fails(tuning_hz=HZ)


def test_nothing_detected_comes_with_what_the_samples_hold(tmp_path):
    air = Air(tmp_path, CELLS["nr 1"], frames=2)
    grids = np.zeros((20, 14, 72), np.complex64)
    grids[::2, :, 24:48] = noise(air.rng, 10, 14, 24)
    air.samples = waveform_of(air.rng, pucch.Carrier(n_prb=6), grids, 10)
    assert "between PRBs 2 and 3, but none on the users'" in air.fails()
    air.samples = noise(air.rng, len(air.samples))
    assert "only noise" in air.fails()
    air.samples[:] = 0
    assert "all zero" in air.fails()


def test_a_fit_gains_nothing_from_users_who_report_the_same_signal(tmp_path):
    air = Air(tmp_path, cell(NR, (1, dict(format="1", start_prb=5))), frames=2)
    alone = pucch.Scenario.from_dict(air.scenario)
    twice = alone.replace(users=[*alone.users, alone.users[0].replace(name="twin")])
    once, both = (trial.Judge(assumed).fit(trial.cut_slots(Excerpt(air.samples[None], 0), assumed))
                  for assumed in (Assumptions(each, air.rate, "none") for each in (alone, twice)))
    assert len(both.sure) == 2 * len(once.sure) > 0 and both.score < 1.03 * once.score


def test_a_faint_user_among_pusch_is_not_doubted(tmp_path):
    air = Air(tmp_path, CELLS["nr 1"], HZ)
    air.samples += 1.5 * noise(air.rng, len(air.samples))
    assert not air.decodes(tuning_hz=HZ)


def test_a_radio_is_checked_while_it_runs(tmp_path):
    """The transmitter does not compensate, as release 1.0 did not."""
    (tmp_path / "s.json").write_text(json.dumps(CELLS["nr 3"]))
    (tmp_path / "old.json").write_text(json.dumps(with_keys(CELLS["nr 3"], center_frequency_hz=0)))
    radio = ["--usrp", f"type=virtual,air={tmp_path.name}", "--frequency", HZ]
    with subprocess.Popen(pucch_command("tx", tmp_path / "old.json", *radio)) as sender:
        try:
            done = subprocess.run(pucch_command("rx", tmp_path / "s.json", *radio, "--slots", 9000),
                                  capture_output=True, text=True, timeout=120)
        finally:
            sender.terminate()
            for path in pathlib.Path("/dev/shm").glob(f"gr-pucch-air-*-{tmp_path.name}"):
                path.unlink()
    assert "lacks NR's phase compensation" in done.stderr
    assert "center_frequency_hz: 0" in done.stderr


def test_what_we_write_says_what_compensation_it_has(tmp_path):
    (tmp_path / "s.json").write_text(json.dumps(with_keys(CELLS["nr 1"], scs_khz=30)))
    (tmp_path / "z.json").write_text(json.dumps(with_keys(CELLS["nr 1"], scs_khz=30,
                                                          center_frequency_hz=0)))
    user = pucch.load_scenario(tmp_path / "s.json").users[0]
    sent = [["ue0", pucch.test_uci(user, 0, slot).harq_ack] for slot in range(20)]
    # The second is as release 1.0 wrote it: a core:frequency, and no compensation.
    for name in ("s", "z"):
        path = tmp_path / f"{name}.sigmf-data"
        run_pucch("tx", tmp_path / f"{name}.json", "--output", path, "--slots", 20,
                  "--frequency", 3619.2e6)
        for more in ([], [tmp_path / "s.json"], [tmp_path / "s.json", "--frequency", 3619.2e6]):
            done = run_pucch("rx", *more, "--input", path, "--json")
            assert heard(done) == sent and not done.stderr
    new, old = (np.fromfile(tmp_path / f"{name}.sigmf-data", np.complex64) for name in "sz")
    assert abs(np.vdot(new, old)) < 0.1 * np.vdot(new, new).real
