id: pucch_phone
label: PUCCH Phone
category: '[PUCCH]'
flags: [show_id, python]

parameters:
-   id: name
    label: Name
    dtype: string
    default: ue1
-   id: rnti
    label: RNTI
    dtype: int
    default: '17921'
-   id: resources
    label: Resources
    dtype: raw
    default: "{0: {'format': '1'}}"
    hide: part
-   id: resource_sets
    label: Resource Sets
    dtype: raw
    default: "[{'resources': [0]}]"
    hide: part
-   id: sr
    label: SR
    dtype: raw
    default: '[]'
    hide: part
-   id: csi
    label: CSI
    dtype: raw
    default: '[]'
    hide: part
-   id: multi_csi_resources
    label: Multi-CSI Resources
    dtype: raw
    default: '[]'
    hide: part
-   id: simultaneous_harq_ack_csi
    label: HARQ-ACK with CSI
    dtype: bool
    default: 'False'
    hide: part
-   id: common
    label: Common
    dtype: raw
    default: '{}'
    hide: part
-   id: harq
    label: LTE HARQ-ACK
    dtype: raw
    default: '{}'
    hide: part
-   id: max_harq_ack
    label: Most HARQ-ACK Bits
    dtype: raw
    default: 'None'
    hide: part
-   id: frame_is_known
    label: Frame Is Known
    dtype: bool
    default: 'True'
    hide: part
-   id: traffic
    label: Traffic
    dtype: raw
    default: '{}'
    hide: part
-   id: power_db
    label: Power (dB)
    dtype: real
    default: '0'
-   id: activity
    label: Activity
    dtype: real
    default: '1'
    hide: part
-   id: unlisted
    label: Unlisted
    dtype: bool
    default: 'False'
    hide: ${ 'none' if unlisted else 'part' }

value: >-
    ${ pucch.User( name, config=pucch.PucchConfig(rnti=rnti, resources=resources,
    resource_sets=resource_sets, sr=sr, csi=csi, multi_csi_resources=multi_csi_resources,
    simultaneous_harq_ack_csi=simultaneous_harq_ack_csi, common=common, harq=harq,
    max_harq_ack=max_harq_ack, frame_is_known=frame_is_known, traffic=traffic),
    power_db=power_db, activity=activity, unlisted=unlisted) }

templates:
    imports: from gnuradio import pucch
    var_make: |-
        self.${id} = ${id} = pucch.User(${name},
            **{'config': pucch.PucchConfig(**{'rnti': ${rnti}, 'resources': ${resources},
            'resource_sets': ${resource_sets}, 'sr': ${sr}, 'csi': ${csi},
            'multi_csi_resources': ${multi_csi_resources},
            'simultaneous_harq_ack_csi': ${simultaneous_harq_ack_csi}, 'common': ${common},
            'max_harq_ack': ${max_harq_ack}, 'frame_is_known': ${frame_is_known},
            'harq': ${harq},
            'traffic': ${traffic}}), 'power_db': ${power_db}, 'activity': ${activity},
            'unlisted': ${unlisted}})
    # Companion would take a keyword for the flowgraph's variable of that name.
    callbacks:
    - |-
        self.set_${id}(pucch.User(${name}, **{'config': pucch.PucchConfig(**{'rnti': ${rnti},
            'resources': ${resources}, 'resource_sets': ${resource_sets}, 'sr': ${sr},
            'csi': ${csi}, 'multi_csi_resources': ${multi_csi_resources},
            'simultaneous_harq_ack_csi': ${simultaneous_harq_ack_csi}, 'common': ${common},
            'max_harq_ack': ${max_harq_ack}, 'frame_is_known': ${frame_is_known},
            'harq': ${harq},
            'traffic': ${traffic}}), 'power_db': ${power_db}, 'activity': ${activity},
            'unlisted': ${unlisted}}))

documentation: |-
    A user who has what RRC gives a phone, and chooses each PUCCH by the standard's procedures. For a real cell, give the file from 'pucch import' to a PUCCH Scenario instead.

    Input:
        None.

    Output:
        A pucch.User, under this block's ID. It goes wherever a PUCCH User does.

    Parameters:
        Resources: a dictionary from each resource's id to its keys.
        Resource Sets: a list like [{'resources': [0, 1]}, {'resources': [8], 'max_payload': 40}].
        SR: a list like [{'resource': 2, 'period_slots': 10, 'offset_slots': 4}]. In LTE the resource is n_pucch.
        CSI: the same with the report's size, as 'csi_part1': 4. The highest priority comes first.
        Multi-CSI Resources: NR only. The ids of the resources for several reports at once.
        HARQ-ACK with CSI: whether both may share a PUCCH. If not, the CSI is dropped.
        Common: what the cell broadcasts, like {'pucch_resource_common': 11} or LTE's {'n1_pucch_an': 12}.
        LTE HARQ-ACK: repetition, a second port or multiplexing, like {'two_ports': True}.
        Most HARQ-ACK Bits: the most that a receiver looks for. None is 128 in NR, and in LTE what its resources take.
        Frame Is Known: turn it off if the receiver's slot counts may be whole frames off, as with DMRS sync.
        Traffic: what the UCI Source draws, like {'harq_ack': [1, 2, 5], 'sr': 0.25}.
        Power: of each resource element, relative to 1.
        Activity: the share of slots in which the UCI Source sends a HARQ-ACK.
        Unlisted: transmitters send this user, but receivers, counters and views leave it out.
        RNTI: the number that the cell has given the phone, which scrambles its coded formats.
        Name: the text that results and tables call this user by.

    While running:
        Any field can follow a slider. If the result is not allowed, the window says why, and the flowgraph runs on as it was.

file_format: 1
