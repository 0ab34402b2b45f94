id: pucch_slot_probe
label: PUCCH Slot Probe
category: '[PUCCH]'
flags: [python]

parameters:
-   id: carrier
    label: Carrier
    dtype: raw
    default: pucch.Carrier()
    hide: part
-   id: n_rx
    label: Antennas
    dtype: int
    default: '1'
-   id: n_slots
    label: Slots Kept
    dtype: int
    default: '1'

inputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ carrier.n_subcarriers }
    multiplicity: ${ n_rx }

asserts:
- ${ 1 <= n_rx <= 8 }
- ${ 1 <= n_slots <= 1024 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.slot_probe(carrier=${carrier}, n_rx=${n_rx}, n_slots=${n_slots}
        )._fixed_fields({'Carrier': ${carrier}, 'Antennas': ${n_rx},
            'Slots Kept': ${n_slots}})
    callbacks:
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Antennas': ${n_rx},
            'Slots Kept': ${n_slots}})

documentation: |-
    Keeps a few slots for Python to read, and drops the rest.

    Input:
        grid: one for each antenna.

    Output:
        None. take() gives pairs of slot count and grids: the first to arrive since the last call.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Slots Kept: at most, between two calls.
        Antennas: the number of receive antennas, 1 to 8, each with a port of its own.

    While running:
        No field can change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
