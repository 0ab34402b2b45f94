id: pucch_ofdm_demodulator
label: PUCCH OFDM Demodulator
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
-   id: n_rx
    label: Antennas
    dtype: int
    default: '1'
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: part

inputs:
-   label: iq
    domain: stream
    dtype: complex
    multiplicity: ${ n_rx }

outputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ carrier.n_subcarriers }
    multiplicity: ${ n_rx }

asserts:
- ${ pucch.OfdmTiming(carrier, sample_rate).fft_size > 0 }
- ${ 1 <= n_rx <= 8 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.ofdm_demodulator(
            carrier=${carrier}, sample_rate=${sample_rate}, n_rx=${n_rx},
            first_slot=${first_slot}
        )._fixed_fields({'Carrier': ${carrier}, 'Sample Rate': ${sample_rate},
            'Antennas': ${n_rx}, 'First Slot': ${first_slot}})
    callbacks:
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Sample Rate': ${sample_rate},
            'Antennas': ${n_rx}, 'First Slot': ${first_slot}})

documentation: |-
    The inverse of the OFDM Modulator, for each antenna.

    Input:
        iq: samples that start on a slot boundary. A 'slot' tag on the first input marks another.

    Output:
        grid: one OFDM symbol an item, with 'slot' tags.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Sample Rate: any that gives whole prefixes; None picks the smallest standard rate.
        First Slot: numbers the slots until a 'slot' tag does.
        Antennas: the number of receive antennas, 1 to 8, each with a port of its own.

    While running:
        No field can change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
