id: pucch_uci_source
label: PUCCH UCI Source
category: '[PUCCH]'
flags: [python]

parameters:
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
-   id: n_slots
    label: Slots
    dtype: int
    default: '0'
    hide: ${ 'none' if n_slots else 'part' }
-   id: seed
    label: Seed
    dtype: int
    default: '0'
    hide: part
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: part

outputs:
-   label: clock
    domain: stream
    dtype: int

asserts:
- ${ pucch.check_users(carrier, users) is None }
- ${ n_slots >= 0 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.uci_source(
            carrier=${carrier}, users=${users}, n_slots=${n_slots}, seed=${seed},
            first_slot=${first_slot}
        )._fixed_fields({'Carrier': ${carrier}, 'Slots': ${n_slots}, 'Seed': ${seed},
            'First Slot': ${first_slot}})
    callbacks:
    - 'set_users(${users})'
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Slots': ${n_slots}, 'Seed': ${seed},
            'First Slot': ${first_slot}})

documentation: |-
    Test traffic: fixed or seeded random UCI for every user and slot.

    Input:
        None.

    Output:
        clock: one int (the slot in the frame) per OFDM symbol. Each slot starts with a 'slot' tag, and a 'uci' tag that holds all users' UCI.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Users: a list of PUCCH User variables, or scenario.users.
        Slots: ends the flowgraph after this many; 0 runs for ever.
        Seed: the same seed gives the same random numbers.
        First Slot: the count of the first slot, where 0 is the first of frame 0.

    While running:
        Users can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
