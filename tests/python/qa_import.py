# SPDX-License-Identifier: GPL-3.0-or-later
"""What `pucch import` makes of the messages that it has read, and the command itself."""

import copy
import json

import pytest
import yaml
from gnuradio import pucch

from helpers import run_pucch
from rrc_helpers import (
    FORMS, LTE_BROADCAST, LTE_COMMON, LTE_LOG, NR_COMMON, NR_GROUP, NR_LOG, NR_PUCCH, NR_SIB1,
    RELEASE, TRUE, Bits, Word, bwp, cell_group, import_text, lte_message, lte_physical, measurement,
    nr_change, nr_setup, report, resource, setup,
)

text_of = FORMS["amarisoft"]


@pytest.fixture
def imported(tmp_path):
    """Each message is in a file of its own, so that files amend each other too."""
    return lambda *messages, **options: import_text(
        tmp_path, *(text_of([message]) for message in messages),
        **{"cell_id": 7, "rnti": 70, **options})


def user_of(result):
    user, = result.keys["users"]
    return user


def test_lists_change_entry_by_entry_and_other_fields_stay(imported):
    user = user_of(imported(*NR_LOG, nr_change(cell_group({
        "resourceToReleaseList": [1],
        "resourceToAddModList": [resource(0, 9, 0), resource(2, 3, 1)],
        "resourceSetToAddModList": [{"pucch-ResourceSetId": 0, "resourceList": [2, 0]}],
        "schedulingRequestResourceToAddModList": [
            {"schedulingRequestResourceId": 1, "resource": 2},
            {"schedulingRequestResourceId": 2, "periodicityAndOffset": ("sym2", None),
             "resource": 0}]}))))
    assert {number: keys["format"] for number, keys in user["resources"].items()} == {
        0: "0", 2: "1", 8: "3"}
    assert "second_hop_prb" not in user["resources"][0]
    assert user["resources"][8]["max_code_rate"] == 0.35 and user["csi"]
    assert [each["resources"] for each in user["resource_sets"]] == [[2, 0], [8]]
    assert user["sr"] == [{"resource": 2, "period_slots": 40, "offset_slots": 4},
                          {"resource": 0, "period_symbols": 2}]


@pytest.mark.parametrize("message", [nr_setup(cell_group(NR_PUCCH)),
                                     nr_change(cell_group(NR_PUCCH), fullConfig=TRUE)])
def test_a_new_connection_or_a_full_configuration_starts_afresh(message, imported):
    assert "csi" not in user_of(imported(*NR_LOG, message))


def test_scrambling_repetition_and_format_4(imported):
    def dmrs(number):
        return setup({"transformPrecodingDisabled": {"scramblingID0": number}})

    resources = user_of(imported(*NR_LOG, nr_change(cell_group(
        {"resourceToAddModList": [resource(9, 5, 2), resource(10, 7, 4, 20)],
         "format4": setup({"interslotFrequencyHopping": Word("enabled", 0), "additionalDMRS": TRUE,
                           "nrofSlots": Word("n4", 1), "pi2BPSK": Word("enabled", 0)})},
        bwp={"pusch-Config": setup({"dataScramblingIdentityPUSCH": 99,
                                    "dmrs-UplinkForPUSCH-MappingTypeA": dmrs(1),
                                    "dmrs-UplinkForPUSCH-MappingTypeB": dmrs(2)})}))))["resources"]
    assert resources[9] == {"format": "2", "n_symbols": 2, "start_prb": 5, "n_prb": 2,
                            "scrambling_id": 99, "dmrs_scrambling_id": 2}
    assert resources[10] == {
        "format": "4", "start_prb": 7, "second_hop_prb": 20, "occ_index": 3, "occ_length": 4,
        "group_hopping": "enable", "hopping_id": 40, "scrambling_id": 99, "additional_dmrs": True,
        "pi2bpsk": True, "n_slots": 4, "inter_slot_hopping": True}


@pytest.mark.parametrize("prefix, period", [({}, 7), ({"cyclicPrefix": Word("extended", 0)}, 6)])
def test_an_sr_in_each_half_of_a_slot(prefix, period, imported):
    generic = {**bwp(0, 24), "subcarrierSpacing": Word("kHz60", 2), **prefix}
    user = user_of(imported(
        {"uplinkConfigCommon": {"initialUplinkBWP": {"genericParameters": generic,
                                                     "pucch-ConfigCommon": RELEASE}}},
        nr_setup(cell_group({
            "resourceToAddModList": [resource(0, 0, 0)], "schedulingRequestResourceToAddModList": [
                {"schedulingRequestResourceId": 1, "periodicityAndOffset": ("sym6or7", None),
                 "resource": 0}]})), n_prb=24))
    assert user["sr"] == [{"resource": 0, "period_symbols": period}]


SECOND_BWP = cell_group(uplink={"firstActiveUplinkBWP-Id": 1, "uplinkBWP-ToAddModList": [{
    "bwp-Id": 1, "bwp-Common": {"genericParameters": bwp(10, 150)},
    "bwp-Dedicated": {"pucch-Config": setup(NR_PUCCH)}}]})


def test_the_active_bwp_is_the_carriers_and_the_common_resources_keep_theirs(imported):
    result = imported(*NR_LOG, nr_change(SECOND_BWP))
    carrier, user = result.keys["carrier"], user_of(result)
    assert (carrier["bwp_start_prb"], carrier["bwp_n_prb"]) == (10, 150)
    assert (user["common"]["bwp_start_prb"], user["common"]["bwp_n_prb"]) == (4, 48)
    assert "hopping_id" not in user["resources"][0] and "csi" not in user
    assert "uplink BWP 0" in result.warnings[0]


def test_phones_in_different_bwps_count_from_the_carrier(tmp_path):
    text = "".join(f"# ue {number}\n" + FORMS["srsran"](log)
                   for number, log in enumerate([NR_LOG, [nr_setup(SECOND_BWP)]]))
    keys = import_text(tmp_path, text, cell_id=7, rnti=[1, 2]).keys
    assert "bwp_start_prb" not in keys["carrier"]
    assert [user["resources"][1]["start_prb"] for user in keys["users"]] == [5, 11]


def test_a_handover_brings_the_cell_and_the_rnti_and_the_old_cell_can_be_picked(imported):
    common = copy.deepcopy(NR_COMMON)
    common["uplinkConfigCommon"]["frequencyInfoUL"]["frequencyShift7p5khz"] = TRUE
    log = [*NR_LOG, nr_change(cell_group(sync={
        "spCellConfigCommon": {"physCellId": 300, **common}, "newUE-Identity": 555}))]
    after, before = imported(*log, cell_id=None, rnti=None), imported(*log)
    assert (after.keys["carrier"]["cell_id"], user_of(after)["rnti"]) == (300, 555)
    assert "center_frequency_hz" not in after.keys["carrier"] and user_of(after)["csi"]
    assert before.keys == imported(*NR_LOG).keys


def test_a_conditional_handover_is_not_in_force(imported):
    candidate = {"conditionalReconfiguration-r16": {"condRRCReconfig-r16": nr_change(SECOND_BWP)}}
    assert imported(*NR_LOG, nr_change(cell_group(), **candidate)).keys == imported(*NR_LOG).keys


# From TS 38.212 Tables 6.3.1.1.2-1 and 6.3.1.1.2-3.
@pytest.mark.parametrize("config, size, pmi_bits", [
    (dict(ports=1), 4, None),
    (dict(ports=2, ranks="00000011"), 7, [2, 1]),
    (dict(ports=2, ranks="00000010"), 5, [1]),
    (dict(ports=2, ranks="00000011", quantity="cri-RI-LI-PMI-CQI"), 7, [2, 1]),
    (dict(ports=4, mode=2), 12, [6, 6, 4, 4]),
    (dict(ports=4, quantity="cri-RI-CQI"), 6, None),
    (dict(ports=4, quantity="cri-RI-CQI",
          reportFreqConfiguration={"pmi-FormatIndicator": Word("subbandPMI", 1)}), 6, None),
    (dict(ports=4, quantity="cri-RI-i1-CQI"), 10, [3, 4, 3, 3]),
    (dict(ports=8, panel="four-one", ranks="11111111"), 16, [6, 7, 7, 7, 5, 5, 4, 4]),
    (dict(ports=16, panel="four-two", ranks="10001111"), 18, [9, 10, 9, 9, 7]),
    (dict(ports=32, panel="four-four", mode=2), 17, [10, 11, 10, 10]),
])
def test_nr_csi_sizes(config, size, pmi_bits, imported):
    csi, = user_of(imported(NR_SIB1, nr_setup(cell_group(
        NR_PUCCH, {"csi-MeasConfig": measurement(**config)}))))["csi"]
    assert (csi["csi_part1"], csi.get("pmi_bits")) == (size, pmi_bits)


def test_a_beam_report_comes_first(imported):
    beams = report(5, "ssb-Index-RSRP",
                   groupBasedBeamReporting=("disabled", {"nrofReportedRS": Word("n2", 1)}))
    csi = user_of(imported(*NR_LOG, nr_change(cell_group(serving={
        "csi-MeasConfig": setup({"csi-ReportConfigToAddModList": [beams]})}))))["csi"]
    assert [(each["quantity"], each["csi_part1"]) for each in csi] == [("rsrp", 15), ("cqi", 11)]


def test_codewords_code_block_groups_and_cells_raise_the_bound_on_harq_ack(imported):
    serving = {
        "initialDownlinkBWP": {"pdsch-Config": setup({
            "maxNrofCodeWordsScheduledByDCI": Word("n2", 1)})},
        "pdsch-ServingCellConfig": setup({"codeBlockGroupTransmission": setup({
            "maxCodeBlockGroupsPerTransportBlock": Word("n4", 1)})})}
    change = cell_group(serving=serving, sCellToAddModList=[{"sCellIndex": 1}])
    assert user_of(imported(*NR_LOG, nr_change(change)))["max_harq_ack"] == 9 * (2 * 4 + 1)


@pytest.mark.parametrize("physical, sizes", [
    (lte_physical(2, restriction=None), [4]),
    (lte_physical(3, restriction="n2TxAntenna-tm3"), [1, 4]),
    (lte_physical(4, restriction="n4TxAntenna-tm4"), [[1, 2], [8, 11, 11, 11]]),
    (lte_physical(6, restriction="n2TxAntenna-tm6"), [6]),
    ({"cqi-ReportConfig": lte_physical()["cqi-ReportConfig"]}, [[1, 2], [4, 6, 8, 11]]),
    (lte_physical(1, restriction=None, **{"cqi-FormatIndicatorPeriodic": ("subbandCQI", {"k": 1})}),
     [[4, 6]]),
])
def test_lte_csi_sizes(physical, sizes, imported):
    user = user_of(imported(*LTE_BROADCAST, lte_message(physical)))
    assert [each["csi_part1"] for each in user["csi"]] == sizes


def test_lte_has_one_bit_only_if_the_mode_never_had_two_codewords(imported):
    start = lte_message({}, "rrcConnectionSetup")
    assert user_of(imported(*LTE_BROADCAST, start))["max_harq_ack"] == 1
    assert "max_harq_ack" not in user_of(imported(*LTE_LOG, lte_message(lte_physical(2))))


def test_an_lte_handover_into_tdd(imported):
    tdd = {"subframeAssignment": Word("sa1", 1), "specialSubframePatterns": Word("ssp5", 5)}
    result = imported(*LTE_LOG, lte_message(lte_physical(cqi_index=38), mobilityControlInfo={
        "targetPhysCellId": 9, "carrierBandwidth": {"dl-Bandwidth": Word("n100", 5)},
        "newUE-Identity": Bits(f"{4660:016b}"),
        "radioResourceConfigCommon": {**LTE_COMMON, "tdd-Config": tdd}}), cell_id=None, rnti=None)
    assert result.keys["carrier"] == {"standard": "lte", "n_prb": 100, "cell_id": 9,
                                      "tdd": {"subframe_assignment": 1, "special_subframe": 5}}
    assert (user_of(result)["rnti"], user_of(result)["csi"][1]["offset_slots"]) == (4660, 2)


def test_en_dc_gives_nr_unless_lte_is_asked_for(imported):
    group = {**cell_group(NR_PUCCH, sync={"spCellConfigCommon": {"physCellId": 300, **NR_COMMON},
                                          "newUE-Identity": 555}), "cellGroupId": 1}
    log = [*LTE_LOG, lte_message({}, nonCriticalExtension={"nr-Config-r15": setup({
        "nr-SecondaryCellGroupConfig-r15": {"secondaryCellGroup": group}})})]
    nr = imported(*log, cell_id=None, rnti=None)
    assert user_of(nr)["rnti"] == 555 and "--standard lte" in nr.warnings[0]
    assert imported(*log, standard="lte").keys == imported(*LTE_LOG).keys


def nr_with(**change):
    return [*NR_LOG, nr_change(cell_group(**change))]


@pytest.mark.parametrize("log, words", [
    (nr_with(pucch_config={"sps-PUCCH-AN-List-r16": setup([1])}), "sps-PUCCH-AN-List-r16"),
    (nr_with(pucch_config={"resourceToReleaseList": [1]}), "SR 1 names resource 1"),
    (nr_with(serving={"tdd-UL-DL-ConfigurationDedicated": {"slots": [1]}}), "own TDD slots"),
    (nr_with(serving={"supplementaryUplink": {}}), "supplementary uplink"),
    (nr_with(serving={"initialDownlinkBWP": {"sps-Config": setup({})}}), "semi-persistent sch"),
    (nr_with(serving={"csi-MeasConfig": measurement(reportFreqConfiguration={
        "cqi-FormatIndicator": Word("subbandCQI", 1)})}), "subband"),
    (nr_with(serving={"csi-MeasConfig": measurement(kind="semiPersistentOnPUCCH")}),
     "CSI report 0, which is semi-persistent"),
    (nr_with(sCellToAddModList=[{"sCellIndex": 1, "sCellConfigDedicated": NR_GROUP[
        "spCellConfig"]["spCellConfigDedicated"]}]), "PUCCH of a secondary cell"),
    ([*NR_LOG, nr_change({**NR_GROUP, "cellGroupId": 1})], "NR-DC"),
    ([*LTE_LOG, lte_message({"pucch-ConfigDedicated": {"ackNackRepetition": setup({
        "repetitionFactor": Word("n2", 0), "n1PUCCH-AN-Rep": 9})}})], "ackNackRepetition"),
    ([*LTE_LOG, lte_message({}, nonCriticalExtension={
        "sCellToAddModList-r10": [{"sCellIndex-r10": 1}]})], "secondary cells"),
], ids=lambda value: value if isinstance(value, str) else "")
def test_what_is_not_supported_is_named(log, words, imported):
    result = imported(*log)
    comments = " ".join(line.lstrip("# ") for line in result.text.splitlines() if line[0] == "#")
    assert any(words in warning for warning in result.warnings) and words in comments


def test_what_was_released_gives_no_warning(imported):
    assert not imported(*nr_with(serving={"initialDownlinkBWP": {"sps-Config": setup({})}}),
                        nr_change(cell_group(serving={
                            "initialDownlinkBWP": {"sps-Config": RELEASE}}))).warnings


def test_flags_are_asked_for_together_and_only_where_needed(imported):
    with pytest.raises(ValueError, match="--n-prb .*--cell-id .*--rnti "):
        imported(NR_LOG[1], cell_id=None, rnti=None)
    assert list(user_of(imported(NR_SIB1, rnti=None))) == ["name", "common"]
    assert list(user_of(imported(*LTE_BROADCAST, rnti=None))) == ["name", "common"]


def test_rntis_and_names_for_two_phones(tmp_path):
    def users(**options):
        result = import_text(tmp_path, text, cell_id=7, **options)
        return [(user["name"], user["rnti"]) for user in result.keys["users"]], result.warnings

    text = ("# ue 0\n" + FORMS["srsran"](LTE_LOG)
            + "# ue 1\n" + FORMS["srsran"](LTE_LOG[-1:]))
    assert users(rnti=[9, 5], name=["a", "b"]) == ([("a", 9), ("b", 5)], [])
    assert users(rnti=[71, 70], name="a") == ([("a-1", 71), ("a-2", 70)], [])
    for too_few in (None, 71):
        with pytest.raises(ValueError, match="--rnti .*once for each of 2 phones"):
            users(rnti=too_few)
    with pytest.raises(ValueError, match="twice with the same value"):
        users(rnti=[71, 71])
    with pytest.raises(ValueError, match="given 3 times"):
        users(rnti=[1, 2, 3])


@pytest.mark.parametrize("name", ["no", "010", 'a": {b}\\ # c', "x\nusers: []", "téléphone \u2028"])
def test_names_and_file_names_stay_text(name, tmp_path):
    (tmp_path / name).write_text(text_of(NR_LOG))
    result = pucch.import_rrc(tmp_path / name, cell_id=7, rnti=70, name=name)
    assert yaml.safe_load(result.text) == result.keys and user_of(result)["name"] == name


def test_the_command(tmp_path):
    log, output = tmp_path / "ue.log", tmp_path / "cell.yaml"
    log.write_text(text_of(nr_with(serving={"supplementaryUplink": {}})))
    refusal = run_pucch("import", log, "--output", output, status=2).stderr
    assert "--cell-id" in refusal and "--rnti" in refusal and not output.exists()
    command = ["import", log, "--cell-id", 7, "--rnti", "0x46"]
    printed = run_pucch(*command)
    assert "warning: not supported" in printed.stderr
    output.write_text("old")
    assert "--force" in run_pucch(*command, "--output", output, status=2).stderr
    done = run_pucch(*command, "--output", output, "--force", "--json")
    assert output.read_text() == printed.stdout and set(tmp_path.iterdir()) == {log, output}
    assert pucch.Scenario.from_dict(json.loads(done.stdout)["scenario"]).to_dict() == (
        pucch.load_scenario(output).to_dict())
