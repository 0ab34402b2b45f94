id: pucch_ofdm_modulator
label: PUCCH OFDM Modulator
category: '[PUCCH]'
flags: [python]

parameters:
-   id: carrier
    label: Carrier
    dtype: raw
    default: pucch.Carrier()
    hide: part
-   id: sample_rate
    label: Sample Rate
    dtype: raw
    default: 'None'
    hide: ${ 'part' if sample_rate is None else 'none' }
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: part

inputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ carrier.n_subcarriers }

outputs:
-   label: iq
    domain: stream
    dtype: complex

asserts:
- ${ pucch.OfdmTiming(carrier, sample_rate).fft_size > 0 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.ofdm_modulator(
            carrier=${carrier}, sample_rate=${sample_rate}, first_slot=${first_slot}
        )._fixed_fields({'Carrier': ${carrier}, 'Sample Rate': ${sample_rate},
            'First Slot': ${first_slot}})
    callbacks:
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Sample Rate': ${sample_rate},
            'First Slot': ${first_slot}})

documentation: |-
    OFDM for NR and SC-FDMA for LTE, with exact prefixes.

    Input:
        grid: one OFDM symbol an item.

    Output:
        iq: samples, with a 'slot' tag on each slot's first.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Sample Rate: any that gives whole prefixes; None picks the smallest standard rate.
        First Slot: numbers the slots until a 'slot' tag does.

    While running:
        No field can change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
