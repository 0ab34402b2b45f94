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
        views.user_table(title=${title}, watch=${watch}
        )._fixed_fields({'Title': ${title}})
        ${gui_hint() % win}
    callbacks:
    - 'set_watch(${watch})'
    - |-
        _fixed_fields({'Title': ${title}})

documentation: |-
    Each user's occasions, errors, false alarms and SNR. The rates have 95 % intervals, and each heading's tooltip explains its column.

    Input:
        sent: from the Transmitter or the Hopping Controller. Without it there are no error rates.
        results: from the Detector.

    Output:
        None. It needs a QT GUI flowgraph.

    Parameters:
        Reset On: a list of variables. The counts start again when one of them changes.
        Title: what stands above the view.
        GUI Hint: its place in the window, as row, column, rows, columns.

    While running:
        Reset On can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
