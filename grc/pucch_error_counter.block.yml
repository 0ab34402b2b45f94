id: pucch_error_counter
label: PUCCH Error Counter
category: '[PUCCH]'
flags: [python]

parameters:
-   id: log_table
    label: Log Table at End
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']

inputs:
-   id: sent
    domain: message
-   id: results
    domain: message

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.error_counter(log_table=${log_table}
        )._fixed_fields({'Log Table at End': ${log_table}})
    callbacks:
    - |-
        _fixed_fields({'Log Table at End': ${log_table}})

documentation: |-
    Counts, for each user, what was received, missed and wrong, and the false alarms.

    Input:
        sent: from the Hopping Controller.
        results: from the Detector.

    Output:
        None. Python reads counts() or table().

    Parameters:
        Log Table at End: logs the counts when the flowgraph stops.

    While running:
        No field can change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
