id: pucch_dmrs_mapper
label: PUCCH DMRS Mapper
category: '[PUCCH]'
flags: [python]

parameters:
-   id: carrier
    label: Carrier
    dtype: raw
    default: pucch.Carrier()
    hide: part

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
    make: 'pucch.dmrs_mapper(carrier=${carrier})'

documentation: |-
    Adds each user's reference signals as its plan says.

    Input:
        grid: with the Hopping Controller's 'plan' tags.

    Output:
        grid: the same, with the DMRS added.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.

file_format: 1
