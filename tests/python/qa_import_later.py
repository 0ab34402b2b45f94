# SPDX-License-Identifier: GPL-3.0-or-later
"""What `pucch import` makes of the resources of the later releases."""

import copy

import pytest
from gnuradio import pucch

from rrc_helpers import (
    FORMS, LTE_LOG, NR_COMMON, NR_LOG, TRUE, Word, bwp, cell_group, import_text, lte_message,
    nr_change, nr_setup, on_channel, resource, setup,
)


@pytest.fixture(params=FORMS)
def user_in(request, tmp_path):
    def read(*messages):
        result = import_text(tmp_path, FORMS[request.param](messages), cell_id=7, rnti=70)
        pucch.Scenario.from_dict(result.keys)
        assert not any("not supported" in text and "CSI" not in text for text in result.warnings)
        return result.keys["users"][0]
    return read


def test_interlaces_lie_in_their_rb_sets(user_in):
    common = copy.deepcopy(NR_COMMON)
    common["uplinkConfigCommon"]["initialUplinkBWP"]["genericParameters"] = bwp(0, 162)

    def on(rb_set, interlace, **more):
        return {"interlaceAllocation-r16": {"rb-SetIndex": rb_set,
                                            "interlace0": ("scs30", interlace)}, **more}

    cover = {"occ-Length-v1610": Word("n4", 1), "occ-Index-v1610": Word("n2", 2)}
    resources = user_in(
        on_channel("systemInformationBlockType1", {"servingCellConfigCommon": common}),
        nr_setup(cell_group({
            "resourceToAddModList": [resource(0, 0, 1), resource(8, 0, 2), resource(9, 0, 3)],
            "resourceToAddModListExt-v1610": [
                on(0, 4), on(1, 0, **{"format-v1610": ("interlace1-v1610", 3)}),
                on(2, 1, **{"format-v1610": ("occ-v1610", cover)})]},
            bwp={"useInterlacePUCCH-PUSCH-r16": Word("enabled", 0)})))["resources"]
    keys = ("start_prb", "n_prb", "interlace0", "interlace1", "occ_length", "occ_index")
    assert [[own.get(key) for key in keys] for own in resources.values()] == [
        [None, 50, 4, None, None, 1], [56, 50, 0, 3, None, None], [112, 50, 1, None, 4, 2]]


def test_repetition_width_bundling_and_the_low_papr_dmrs(user_in):
    resources = user_in(*NR_LOG, nr_change(cell_group({
        "resourceToAddModList": [resource(1, 1, 0), resource(8, 6, 3)],
        "resourceToAddModListExt-v1610": [{"formatExt-v1700": {"nrofPRBs-r17": 3}},
                                          {"pucch-RepetitionNrofSlots-r17": Word("n4", 2)}],
        "format0-r17": setup({"nrofSlots": Word("n2", 0)}),
        "format3": setup({"pi2BPSK": Word("enabled", 0)}),
        "dmrs-UplinkTransformPrecodingPUCCH-r16": Word("enabled", 0),
        "dmrs-BundlingPUCCH-Config-r17": setup({"pucch-DMRS-Bundling-r17": Word("enabled", 0),
                                                "pucch-TimeDomainWindowLength-r17": 2})})))[
        "resources"]
    assert {"n_prb": 3, "n_slots": 2}.items() <= resources[1].items()
    assert {"n_slots": 4, "dmrs_bundling": True, "bundling_slots": 2,
            "dmrs_transform_precoding": True}.items() <= resources[8].items()


def test_sub_slots(user_in):
    resources = user_in(*NR_LOG, nr_change(cell_group({
        "resourceToAddModList": [resource(0, 1, 0, startingSymbolIndex=5)],
        "subslotLengthForPUCCH-r16": ("normalCP-r16", Word("n7", 1))})))["resources"]
    assert resources[0]["sub_slot_symbols"] == 7


def test_two_ports_and_a_virtual_cell(user_in):
    user = user_in(*LTE_LOG, lte_message({
        "pucch-ConfigDedicated-v1020": {"twoAntennaPortActivatedPUCCH-Format1a1b-r10": TRUE},
        "schedulingRequestConfig-v1020": {"sr-PUCCH-ResourceIndexP1-r10": 8},
        "pucch-ConfigDedicated-v1130": {"nPUCCH-Param-r11": setup({"nPUCCH-Identity-r11": 300,
                                                                   "n1PUCCH-AN-r11": 50})}}))
    assert user["harq"] == {"two_ports": True} and user["sr"][0]["resource_port1"] == 8
    assert (user["common"]["n_id_pucch"], user["common"]["n1_pucch_an"]) == (300, 50)


def test_formats_3_and_4(user_in):
    places = [{"startingPRB-format4-r13": 8 + i, "numberOfPRB-format4-r13": 6} for i in range(4)]
    user = user_in(*LTE_LOG, lte_message({
        "pucch-ConfigDedicated-v1020": {"pucch-Format-r10": ("format3-r10", {
            "n3PUCCH-AN-List-r13": [30, 31, 32, 33]})},
        "pucch-ConfigDedicated-r13": {"pucch-Format-r13": ("format4-r13", {
            "format4-resourceConfiguration-r13": places})}}))
    assert user["resource_sets"] == [{"resources": [0, 1, 2, 3]}, {"resources": [4, 5, 6, 7]}]
    assert (user["resources"][1], user["resources"][5]) == (
        {"format": "3", "n_pucch": 31}, {"format": "4", "n_pucch": 9, "n_prb": 8})


def test_channel_selection_for_a_secondary_cell(user_in):
    user = user_in(*LTE_LOG, lte_message({"pucch-ConfigDedicated-v1020": {
        "pucch-Format-r10": ("channelSelection-r10", {"n1PUCCH-AN-CS-r10": setup({
            "n1PUCCH-AN-CS-List-r10": [[10, 12], [11, 13]]})})}},
        nonCriticalExtension={"sCellToAddModList-r10": [{"sCellIndex-r10": 1}]}))
    assert user["resource_sets"] == [{"resources": [0, 1], "max_payload": 4}]
    assert user["resources"][1] == {"format": "1b", "n_pucch": [12, 13]}
