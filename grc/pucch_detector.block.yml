id: pucch_detector
label: PUCCH Detector
category: '[PUCCH]'
flags: [python]

parameters:
-   id: carrier
    label: Carrier
    dtype: raw
    default: pucch.Carrier()
    hide: part
-   id: users
    label: Users
    dtype: raw
    default: "[pucch.User('ue1', pucch.Resource(format='1'), {'harq_ack': 2})]"
    hide: part
-   id: n_rx
    label: Antennas
    dtype: int
    default: '1'
-   id: algorithm
    label: Receiver
    dtype: enum
    default: likelihood
    options: [likelihood, conventional]
    option_labels: [Likelihood, Conventional]
    hide: part
-   id: false_alarm
    label: False Alarm
    dtype: real
    default: '0.01'
-   id: list_size
    label: List Size
    dtype: int
    default: '8'
    hide: part
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: part
-   id: packed
    label: Packed Bytes
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if packed else 'part' }
-   id: detections_only
    label: Detections Only
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if detections_only else 'part' }

inputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ carrier.n_subcarriers }
    multiplicity: ${ n_rx }
-   id: configure
    domain: message
    optional: true
-   id: dci
    domain: message
    optional: true

outputs:
-   id: results
    domain: message
    optional: true

asserts:
- ${ pucch.check_users(carrier, users) is None }
- ${ 1 <= n_rx <= 8 }
- ${ 0 < false_alarm <= 1 }
- ${ 1 <= list_size <= 64 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.detector(
            carrier=${carrier}, users=${users}, n_rx=${n_rx}, algorithm='${algorithm}',
            false_alarm=${false_alarm}, list_size=${list_size}, first_slot=${first_slot},
            packed=${packed}, detections_only=${detections_only}
        )._fixed_fields({'Carrier': ${carrier}, 'Antennas': ${n_rx},
            'List Size': ${list_size}, 'First Slot': ${first_slot}, 'Packed Bytes': ${packed},
            'Detections Only': ${detections_only}})
    callbacks:
    - 'set_users(${users})'
    - 'set_false_alarm(${false_alarm})'
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Antennas': ${n_rx},
            'List Size': ${list_size}, 'First Slot': ${first_slot}, 'Packed Bytes': ${packed},
            'Detections Only': ${detections_only}})

documentation: |-
    Detects and decodes all users; those who share a PRB, together.

    Input:
        grid: one for each antenna.
        configure: as on the Hopping Controller.
        dci: what a phone was asked to send in a later slot, as a dictionary of 'user', 'slot_count', 'n_harq_ack' and 'pri' or 'first_cce'. Without it, all that the phone may send is tried.

    Output:
        results: a PDU for each user and occasion, with the keys user, slot, slot_count, detected, snr_db, timing_offset_s, cfo_hz, metric, and the UCI's fields. A phone has one for each PUCCH that is found, with its format and resource.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Users: a list of PUCCH User variables, or scenario.users.
        Receiver: Likelihood scores DMRS and data together. Conventional estimates the channel from DMRS alone, for comparison.
        False Alarm: the chance that an empty resource is reported as detected. 1 turns the test off.
        List Size: paths of the polar decoder, for payloads above 11 bits.
        Packed Bytes: puts eight bits into each byte of a PDU's vector, the most significant first.
        Detections Only: posts no PDU for an occasion in which nothing was detected. A User Table then has no DTX count and no false-alarm rate.
        Antennas: the number of receive antennas, 1 to 8, each with a port of its own.
        First Slot: the count of the first slot, where 0 is the first of frame 0.

    While running:
        Users and False Alarm can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
