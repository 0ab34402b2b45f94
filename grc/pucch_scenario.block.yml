id: pucch_scenario
label: PUCCH Scenario
category: '[PUCCH]'
flags: [show_id, python]

parameters:
-   id: path
    label: File
    dtype: file_open
    default: ''
-   id: frequency_hz
    label: Frequency (Hz)
    dtype: real
    default: '0'
    hide: ${ 'none' if frequency_hz else 'part' }

value: >-
    ${ companion.scenario(path).on_air(frequency_hz) }

templates:
    imports: |-
        from gnuradio import pucch
        from gnuradio.pucch import companion
    var_make: |-
        self.${id} = ${id} = companion.scenario(${path}).on_air(${frequency_hz})
    callbacks:
    - |-
        self.set_${id}(companion.scenario(${path}).on_air(${frequency_hz}))

documentation: |-
    A scenario file, as the pucch command reads it.

    Input:
        None.

    Output:
        A pucch.Scenario under this block's ID, with carrier, users, sample_rate and channel.

    Parameters:
        File: YAML or JSON, or a SigMF recording that gr-pucch made, which holds its scenario. Empty gives the scenario of 'pucch loopback'.
        Frequency: the carrier's centre on the air. NR's phase compensation follows it, unless the file says center_frequency_hz: 0. At 0 the file alone decides.

    While running:
        Its users can change, and its carrier cannot.

file_format: 1
