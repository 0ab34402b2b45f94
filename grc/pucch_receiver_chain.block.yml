id: pucch_receiver_chain
label: PUCCH Receiver Chain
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
-   id: sample_rate
    label: Sample Rate
    dtype: raw
    default: 'None'
    hide: ${ 'part' if sample_rate is None else 'none' }
-   id: n_rx
    label: Antennas
    dtype: int
    default: '1'
-   id: sync
    label: Sync
    dtype: enum
    default: beacon
    options: [beacon, dmrs, timed, none]
    option_labels: [Beacon, DMRS, Timed, 'None']
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: ${ 'part' if sync == 'none' else 'all' }
-   id: start_time_s
    label: Time of Slot 0 (s)
    dtype: real
    default: '0'
    hide: ${ 'part' if sync == 'timed' else 'all' }
-   id: latency_s
    label: Latency (s)
    dtype: raw
    default: 'None'
    hide: ${ 'none' if sync == 'timed' else 'all' }
-   id: low_latency
    label: Low Latency
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if sync in ('beacon', 'dmrs') else 'all' }
-   id: device_rate
    label: Device Rate
    dtype: raw
    default: 'None'
    hide: ${ 'part' if device_rate is None else 'none' }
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
-   label: iq
    domain: stream
    dtype: complex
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
-   id: status
    domain: message
    optional: true

asserts:
- ${ pucch.check_users(carrier, users) is None }
- ${ pucch.OfdmTiming(carrier, sample_rate).fft_size > 0 }
- ${ 1 <= n_rx <= 8 }
- ${ 0 < false_alarm <= 1 }
- ${ 1 <= list_size <= 64 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.receiver_chain(
            carrier=${carrier}, users=${users}, sample_rate=${sample_rate},
            n_rx=${n_rx}, sync='${sync}', first_slot=${first_slot},
            start_time_s=${start_time_s}, latency_s=${latency_s},
            low_latency=${low_latency}, device_rate=${device_rate},
            algorithm='${algorithm}', false_alarm=${false_alarm}, list_size=${list_size},
            packed=${packed}, detections_only=${detections_only}
        )._fixed_fields({'Carrier': ${carrier}, 'Sample Rate': ${sample_rate},
            'Antennas': ${n_rx}, 'First Slot': ${first_slot}, 'Time of Slot 0': ${start_time_s},
            'Latency': ${latency_s}, 'Low Latency': ${low_latency},
            'Device Rate': ${device_rate}, 'List Size': ${list_size}, 'Packed Bytes': ${packed},
            'Detections Only': ${detections_only}})
    callbacks:
    - 'set_users(${users})'
    - 'set_false_alarm(${false_alarm})'
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Sample Rate': ${sample_rate},
            'Antennas': ${n_rx}, 'First Slot': ${first_slot}, 'Time of Slot 0': ${start_time_s},
            'Latency': ${latency_s}, 'Low Latency': ${low_latency},
            'Device Rate': ${device_rate}, 'List Size': ${list_size}, 'Packed Bytes': ${packed},
            'Detections Only': ${detections_only}})

documentation: |-
    Slot Sync, OFDM Demodulator and Detector in one block.

    Input:
        iq: one for each antenna.
        configure: as on the Hopping Controller.
        dci: what a phone was asked to send in a later slot, as a dictionary of 'user', 'slot_count', 'n_harq_ack' and 'pri' or 'first_cce'. Without it, all that the phone may send is tried.

    Output:
        results: as from the Detector.
        status: a dictionary of locked, timing_offset_s, cfo_hz, clock_ppm, slots, slots_dropped, locks and gaps, for each frame.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Users: a list of PUCCH User variables, or scenario.users.
        Sample Rate: any that gives whole prefixes; None picks the smallest standard rate.
        Sync: Beacon needs a transmitter that sends one, with the same users. DMRS needs only the users' own traffic. Timed reads rx_time tags. None takes the stream as aligned.
        Latency: from the transmitter's time to the receiver's. None measures it once.
        Low Latency: passes slots on before the next frame confirms their timing.
        Device Rate: resamples, for a radio that cannot make the sample rate. None does not.
        Receiver: Likelihood scores DMRS and data together. Conventional estimates the channel from DMRS alone, for comparison.
        False Alarm: the chance that an empty resource is reported as detected. 1 turns the test off.
        List Size: paths of the polar decoder, for payloads above 11 bits.
        Packed Bytes: puts eight bits into each byte of a PDU's vector, the most significant first.
        Detections Only: posts no PDU for an occasion in which nothing was detected. A User Table then has no DTX count and no false-alarm rate.
        Antennas: the number of receive antennas, 1 to 8, each with a port of its own.
        First Slot: the count of the first slot, where 0 is the first of frame 0.
        Time of Slot 0: with Timed sync, the radio's time at which slot 0 begins.

    While running:
        Users and False Alarm can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
