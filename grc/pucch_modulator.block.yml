id: pucch_modulator
label: PUCCH Modulator
category: '[PUCCH]'
flags: [python]

parameters:
-   id: carrier
    label: Carrier
    dtype: raw
    default: pucch.Carrier()
    hide: part
-   id: port
    label: Antenna Port
    dtype: int
    default: '0'
    options: ['0', '1']
    hide: ${ 'none' if port else 'part' }

inputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ carrier.n_subcarriers }

outputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ carrier.n_subcarriers }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.modulator(carrier=${carrier}, port=${port}
        )._fixed_fields({'Carrier': ${carrier}, 'Antenna Port': ${port}})
    callbacks:
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Antenna Port': ${port}})

documentation: |-
    Codes, scrambles, modulates and spreads each user's UCI as its plan says.

    Input:
        grid: with the Hopping Controller's 'plan' tags.

    Output:
        grid: the same, with the data added.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Antenna Port: each of two ports needs a Modulator and a DMRS Mapper of its own.

    While running:
        No field can change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
