id: pucch_slot_sync
label: PUCCH Slot Sync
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
-   id: mode
    label: Sync
    dtype: enum
    default: beacon
    options: [beacon, dmrs, timed, none]
    option_labels: [Beacon, DMRS, Timed, 'None']
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: ${ 'part' if mode == 'none' else 'all' }
-   id: start_time_s
    label: Time of Slot 0 (s)
    dtype: real
    default: '0'
    hide: ${ 'part' if mode == 'timed' else 'all' }
-   id: latency_s
    label: Latency (s)
    dtype: raw
    default: 'None'
    hide: ${ 'none' if mode == 'timed' else 'all' }
-   id: low_latency
    label: Low Latency
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if mode in ('beacon', 'dmrs') else 'all' }

inputs:
-   label: iq
    domain: stream
    dtype: complex
    multiplicity: ${ n_rx }

outputs:
-   label: iq
    domain: stream
    dtype: complex
    multiplicity: ${ n_rx }
-   id: status
    domain: message
    optional: true

asserts:
- ${ pucch.check_users(carrier, users) is None }
- ${ pucch.OfdmTiming(carrier, sample_rate).fft_size > 0 }
- ${ 1 <= n_rx <= 8 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.slot_sync(
            carrier=${carrier}, users=${users}, sample_rate=${sample_rate},
            n_rx=${n_rx}, mode='${mode}', first_slot=${first_slot},
            start_time_s=${start_time_s}, latency_s=${latency_s},
            low_latency=${low_latency}
        )._fixed_fields({'Carrier': ${carrier}, 'Users': ${users},
            'Sample Rate': ${sample_rate}, 'Antennas': ${n_rx}, 'First Slot': ${first_slot},
            'Time of Slot 0': ${start_time_s}, 'Latency': ${latency_s},
            'Low Latency': ${low_latency}})
    callbacks:
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Users': ${users},
            'Sample Rate': ${sample_rate}, 'Antennas': ${n_rx}, 'First Slot': ${first_slot},
            'Time of Slot 0': ${start_time_s}, 'Latency': ${latency_s},
            'Low Latency': ${low_latency}})

documentation: |-
    Finds and follows slot timing, slot number and carrier offset.

    Input:
        iq: one for each antenna. Gaps are read from rx_time tags.

    Output:
        iq: whole slots without frequency or DC offset, each with a 'slot' tag.
        status: a dictionary of locked, timing_offset_s, cfo_hz, clock_ppm, slots, slots_dropped, locks and gaps, for each frame.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Users: a list of PUCCH User variables, or scenario.users.
        Sample Rate: any that gives whole prefixes; None picks the smallest standard rate.
        Sync: Beacon needs a transmitter that sends one, with the same users. DMRS needs only the users' own traffic. Timed reads rx_time tags. None takes the stream as aligned.
        Latency: from the transmitter's time to the receiver's. None measures it once.
        Low Latency: passes slots on before the next frame confirms their timing.
        Antennas: the number of receive antennas, 1 to 8, each with a port of its own.
        First Slot: the count of the first slot, where 0 is the first of frame 0.
        Time of Slot 0: with Timed sync, the radio's time at which slot 0 begins.

    While running:
        No field can change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
