id: pucch_result_log
label: PUCCH Result Log
category: '[PUCCH]'
flags: [python]

parameters:
-   id: title
    label: Title
    dtype: string
    default: Detections
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   id: results
    domain: message

templates:
    imports: |-
        from gnuradio import pucch
        from gnuradio.pucch import views
    make: |-
        <% win = 'self.%s.widget' % id %>\
        views.result_log(title=${title}
        )._fixed_fields({'Title': ${title}})
        ${gui_hint() % win}
    callbacks:
    - |-
        _fixed_fields({'Title': ${title}})

documentation: |-
    The last 60 detections, with their slot, user and bits, and a phone's format, resource and CSI.

    Input:
        results: from the Detector or the Receiver Chain.

    Output:
        None. It needs a QT GUI flowgraph.

    Parameters:
        Title: what stands above the view.
        GUI Hint: its place in the window, as row, column, rows, columns.

    While running:
        No field can change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
