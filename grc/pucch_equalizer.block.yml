id: pucch_equalizer
label: PUCCH Equalizer
category: '[PUCCH]'
flags: [python]

parameters:
-   id: carrier
    label: Carrier
    dtype: raw
    default: pucch.Carrier()
    hide: part
-   id: user
    label: User
    dtype: raw
    default: "pucch.User('ue1', pucch.Resource(format='1'), {'harq_ack': 2})"
    hide: part
-   id: n_rx
    label: Antennas
    dtype: int
    default: '1'
-   id: n_points
    label: Points
    dtype: int
    default: '200'
-   id: interval_s
    label: Interval (s)
    dtype: real
    default: '0.1'
    hide: part

inputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ carrier.n_subcarriers }
    multiplicity: ${ n_rx }

outputs:
-   id: points
    domain: message

asserts:
- ${ pucch.check_users(carrier, [user]) is None }
- ${ user.resource.format != '0' }
- ${ 1 <= n_rx <= 8 }
- ${ 1 <= n_points <= 100000 }
- ${ 0 <= interval_s <= 60 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.equalizer(
            carrier=${carrier}, user=${user}, n_rx=${n_rx}, n_points=${n_points},
            interval_s=${interval_s}
        )._fixed_fields({'Carrier': ${carrier}, 'Antennas': ${n_rx}, 'Points': ${n_points},
            'Interval': ${interval_s}})
    callbacks:
    - 'set_user(${user})'
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Antennas': ${n_rx}, 'Points': ${n_points},
            'Interval': ${interval_s}})

documentation: |-
    One user's constellation, equalised from its DMRS. NR format 0 has none.

    Input:
        grid: one for each antenna.

    Output:
        points: PDUs for a Constellation View, or for a QT GUI Constellation Sink of type Complex Message.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        User: a PUCCH User variable.
        Points: in each PDU. Format 1 gives one a slot.
        Interval: the least time between PDUs. Slots in between pass unread.
        Antennas: the number of receive antennas, 1 to 8, each with a port of its own.

    While running:
        User can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
