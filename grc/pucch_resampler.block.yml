id: pucch_resampler
label: PUCCH Resampler
category: '[PUCCH]'
flags: [python]

parameters:
-   id: carrier
    label: Carrier
    dtype: raw
    default: pucch.Carrier()
    hide: part
-   id: rate_in
    label: Input Rate
    dtype: real
    default: '10e6'
-   id: rate_out
    label: Output Rate
    dtype: real
    default: '7.68e6'

inputs:
-   label: iq
    domain: stream
    dtype: complex

outputs:
-   label: iq
    domain: stream
    dtype: complex

asserts:
- ${ min(rate_in, rate_out) >= 1080 * carrier.scs_khz * carrier.n_subcarriers }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.resampler(
            carrier=${carrier}, rate_in=${rate_in}, rate_out=${rate_out}
        )._fixed_fields({'Carrier': ${carrier}, 'Input Rate': ${rate_in},
            'Output Rate': ${rate_out}})
    callbacks:
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Input Rate': ${rate_in},
            'Output Rate': ${rate_out}})

documentation: |-
    Changes a carrier's sample rate, with no delay, so slots stay where their tags say.

    Input:
        iq: samples.

    Output:
        iq: samples at the new rate.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Rates: the lower has to be 8 % above the carrier's width.
        Input Rate, Output Rate: in samples a second.

    While running:
        No field can change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
