id: pucch_grid_view
label: PUCCH Grid View
category: '[PUCCH]'
flags: [python]

parameters:
-   id: title
    label: Title
    dtype: string
    default: Resource grid
-   id: carrier
    label: Carrier
    dtype: raw
    default: pucch.Carrier()
    hide: part
-   id: users
    label: Users
    dtype: raw
    default: "[pucch.User('ue1', pucch.Resource(format='1'), {'harq_ack': 2})]"
    hide: part
-   id: n_rx
    label: Antennas
    dtype: int
    default: '1'
-   id: beacon
    label: Beacon
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if beacon else 'part' }
-   id: fold
    label: Fold Idle PRBs
    dtype: bool
    default: 'True'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ carrier.n_subcarriers }
    multiplicity: ${ n_rx }

asserts:
- ${ pucch.check_users(carrier, users) is None }
- ${ 1 <= n_rx <= 8 }

templates:
    imports: |-
        from gnuradio import pucch
        from gnuradio.pucch import views
    make: |-
        <% win = 'self.%s.widget' % id %>\
        views.grid_view(carrier=${carrier}, users=${users}, n_rx=${n_rx}, title=${title},
            beacon=${beacon}, fold=${fold}
        )._fixed_fields({'Title': ${title}, 'Carrier': ${carrier}, 'Antennas': ${n_rx},
            'Beacon': ${beacon}, 'Fold Idle PRBs': ${fold}})
        ${gui_hint() % win}
    callbacks:
    - 'set_users(${users})'
    - |-
        _fixed_fields({'Title': ${title}, 'Carrier': ${carrier}, 'Antennas': ${n_rx},
            'Beacon': ${beacon}, 'Fold Idle PRBs': ${fold}})

documentation: |-
    The received power of one slot. Boxes are the users' hops, and dots their DMRS.

    Input:
        grid: one for each antenna.

    Output:
        None. It needs a QT GUI flowgraph. A slow display drops slots, and never holds the stream back.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Users: a list of PUCCH User variables, or scenario.users.
        Beacon: shows the slot that holds the transmitter's sync signal, and outlines that too.
        Fold Idle PRBs: draws four or more PRBs in a row that no user has as a single row, with their mean power.
        Title: what stands above the view.
        Antennas: the number of receive antennas, 1 to 8, each with a port of its own.
        GUI Hint: its place in the window, as row, column, rows, columns.

    While running:
        Users can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
