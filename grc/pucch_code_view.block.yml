id: pucch_code_view
label: PUCCH Code View
category: '[PUCCH]'
flags: [python]

parameters:
-   id: title
    label: Title
    dtype: string
    default: Power by cyclic shift and cover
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
-   id: phase
    label: Show Phase
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: hop
    label: Hop
    dtype: int
    default: '0'
    options: ['0', '1']
    option_labels: [First, Second]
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
- ${ users[0].resource.n_prb == 1 and (carrier.standard, users[0].resource.format) != ('nr', '2') }

templates:
    imports: |-
        from gnuradio import pucch
        from gnuradio.pucch import views
    make: |-
        <% win = 'self.%s.widget' % id %>\
        views.code_view(
            carrier=${carrier}, users=${users}, n_rx=${n_rx}, phase=${phase}, title=${title},
            hop=${hop}
        )._fixed_fields({'Title': ${title}, 'Carrier': ${carrier}, 'Antennas': ${n_rx},
            'Show Phase': ${phase}, 'Hop': ${hop}})
        ${gui_hint() % win}
    callbacks:
    - 'set_users(${users})'
    - |-
        _fixed_fields({'Title': ${title}, 'Carrier': ${carrier}, 'Antennas': ${n_rx},
            'Show Phase': ${phase}, 'Hop': ${hop}})

documentation: |-
    The power on each cyclic shift and cover in the first user's PRB, from the DMRS of one hop. The cell's hopping is taken off.

    Input:
        grid: one for each antenna.

    Output:
        None. It needs a QT GUI flowgraph. A slow display drops slots, and never holds the stream back.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Users: a list of PUCCH User variables, or scenario.users. The first needs a format with cyclic shifts, on one PRB.
        Show Phase: also draws the first user's phase over the subcarriers, which is the ramp that a cyclic shift is.
        Hop: which half of the transmission is drawn. In LTE the hops are the two slots of a subframe.
        Title: what stands above the view.
        Antennas: the number of receive antennas, 1 to 8, each with a port of its own.
        GUI Hint: its place in the window, as row, column, rows, columns.

    While running:
        Users can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
