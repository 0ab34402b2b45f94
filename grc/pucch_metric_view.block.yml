id: pucch_metric_view
label: PUCCH Metric View
category: '[PUCCH]'
flags: [python]

parameters:
-   id: title
    label: Title
    dtype: string
    default: Detection metric
-   id: user
    label: User Name
    dtype: string
    default: ''
    hide: part
-   id: most
    label: Axis End
    dtype: real
    default: '8'
    hide: part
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
        views.metric_view(user=${user}, title=${title}, most=${most}, watch=${watch}
        )._fixed_fields({'Title': ${title}, 'User Name': ${user}, 'Axis End': ${most}})
        ${gui_hint() % win}
    callbacks:
    - 'set_watch(${watch})'
    - |-
        _fixed_fields({'Title': ${title}, 'User Name': ${user}, 'Axis End': ${most}})

documentation: |-
    Histograms of one fixed user's detection metric over its last 2000 occasions, with the threshold. Sent and empty occasions have a colour each.

    Input:
        sent: from the Transmitter or the Hopping Controller. Without it, all occasions are drawn alike.
        results: from the Detector.

    Output:
        None. It needs a QT GUI flowgraph.

    Parameters:
        User Name: empty takes the first user.
        Axis End: larger metrics are counted in the last bar.
        Reset On: a list of variables. The histograms start again when one of them changes.
        Title: what stands above the view.
        GUI Hint: its place in the window, as row, column, rows, columns.

    While running:
        Reset On can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
