id: pucch_scenario
label: PUCCH Scenario
category: '[PUCCH]'
flags: [show_id, python]

parameters:
-   id: path
    label: File
    dtype: file_open
    default: ''

value: >-
    ${ pucch.load_scenario(path or pucch.DEFAULT_SCENARIO) }

templates:
    imports: from gnuradio import pucch
    var_make: 'self.${id} = ${id} = pucch.load_scenario(${path} or pucch.DEFAULT_SCENARIO)'
    callbacks:
    - 'self.set_${id}(pucch.load_scenario(${path} or pucch.DEFAULT_SCENARIO))'

documentation: |-
    A scenario file, as the pucch command reads it.

    Input:
        None.

    Output:
        A pucch.Scenario under this block's ID, with carrier, users, sample_rate and channel.

    Parameters:
        File: YAML or JSON. Empty gives the scenario of 'pucch loopback'.

file_format: 1
