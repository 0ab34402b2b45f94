id: pucch_user_table
label: PUCCH User Table
category: '[PUCCH]'
flags: [python]

parameters:
-   id: title
    label: Title
    dtype: string
    default: Users
-   id: watch
    label: Reset On
    dtype: raw
    default: 'None'
    hide: part
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   id: sent
    domain: message
    optional: true
-   id: results
    domain: message

templates:
    imports: |-
        from gnuradio import pucch
        from gnuradio.pucch import views
    make: |-
        <% win = 'self.%s.widget' % id %>\
        views.user_table(title=${title}, watch=${watch})
        ${gui_hint() % win}
    callbacks:
    - 'set_watch(${watch})'

documentation: |-
    Each user's ACKs, NACKs, DTX, SNR and error rates.

    Input:
        sent: from the Hopping Controller. Without it there are no error rates.
        results: from the Detector.

    Output:
        None. It needs a QT GUI flowgraph.

    Parameters:
        Reset On: a list of variables. The counts start again when one of them changes.

file_format: 1
