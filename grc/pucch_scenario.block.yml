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
    ${ pucch.load_scenario(path or pucch.DEFAULT_SCENARIO).on_air(frequency_hz) }

templates:
    imports: from gnuradio import pucch
    var_make: |-
        self.${id} = ${id} = pucch.load_scenario(
            ${path} or pucch.DEFAULT_SCENARIO).on_air(${frequency_hz})
    callbacks:
    - |-
        self.set_${id}(pucch.load_scenario(
            ${path} or pucch.DEFAULT_SCENARIO).on_air(${frequency_hz}))

documentation: |-
    A scenario file, as the pucch command reads it.

    Input:
        None.

    Output:
        A pucch.Scenario under this block's ID, with carrier, users, sample_rate and channel.

    Parameters:
        File: YAML or JSON. Empty gives the scenario of 'pucch loopback'.
        Frequency: the carrier's centre on the air. NR's phase compensation follows it, unless the file says center_frequency_hz: 0. At 0 the file alone decides.

file_format: 1
