id: pucch_constellation_view
label: PUCCH Constellation View
category: '[PUCCH]'
flags: [python]

parameters:
-   id: title
    label: Title
    dtype: string
    default: Constellation
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   id: points
    domain: message

templates:
    imports: |-
        from gnuradio import pucch
        from gnuradio.pucch import views
    make: |-
        <% win = 'self.%s.widget' % id %>\
        views.constellation_view(title=${title}
        )._fixed_fields({'Title': ${title}})
        ${gui_hint() % win}
    callbacks:
    - |-
        _fixed_fields({'Title': ${title}})

documentation: |-
    One user's modulation values, in the look of the other views.

    Input:
        points: from an Equalizer.

    Output:
        None. It needs a QT GUI flowgraph.

    Parameters:
        Title: what stands above the view.
        GUI Hint: its place in the window, as row, column, rows, columns.

    While running:
        No field can change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
