id: pucch_hopping_controller
label: PUCCH Hopping Controller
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
-   id: first_slot
    label: First Slot
    dtype: int
    default: '0'
    hide: part
-   id: beacon
    label: Beacon
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: part
-   id: packed
    label: Packed Bytes
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if packed else 'part' }

inputs:
-   label: clock
    domain: stream
    dtype: int
    optional: true
-   id: uci
    domain: message
    optional: true
-   id: configure
    domain: message
    optional: true

outputs:
-   label: grid
    domain: stream
    dtype: complex
    vlen: ${ carrier.n_subcarriers }
-   id: sent
    domain: message
    optional: true

asserts:
- ${ pucch.check_users(carrier, users) is None }
- ${ n_slots >= 0 }

templates:
    imports: from gnuradio import pucch
    make: |-
        pucch.hopping_controller(
            carrier=${carrier}, users=${users}, n_slots=${n_slots},
            first_slot=${first_slot}, beacon=${beacon}, packed=${packed}
        )._fixed_fields({'Carrier': ${carrier}, 'Slots': ${n_slots},
            'First Slot': ${first_slot}, 'Beacon': ${beacon}, 'Packed Bytes': ${packed}})
    callbacks:
    - 'set_users(${users})'
    - |-
        _fixed_fields({'Carrier': ${carrier}, 'Slots': ${n_slots},
            'First Slot': ${first_slot}, 'Beacon': ${beacon}, 'Packed Bytes': ${packed}})

documentation: |-
    Decides, slot by slot, who sends on which PRBs, sequences, cyclic shifts and covers.

    Input:
        clock: from a UCI Source. Without it the block counts slots itself.
        uci: PDUs with one bit a byte, unless Packed Bytes is set. The key 'user' says whose they are. A phone's bits are HARQ-ACK, and the key 'pri' or 'first_cce' chooses their resource.
        configure: a dictionary of 'user' and any of 'resource', 'uci', 'power_db' and 'slot_count'.

    Output:
        grid: an empty grid, one OFDM symbol an item, with 'slot' and 'plan' tags.
        sent: a PDU for each UCI that went out.

    Parameters:
        Carrier: a PUCCH Carrier variable, or scenario.carrier.
        Users: a list of PUCCH User variables, or scenario.users.
        Slots: ends the flowgraph after this many; 0 sets no limit.
        Beacon: also plans the sync signal.
        Packed Bytes: takes a PDU's vector as whole bytes, the most significant bit first. A longer vector than the payload fills several occasions, and the last is padded with zeros. With No, each byte is one bit, 0 or 1.
        First Slot: the count of the first slot, where 0 is the first of frame 0.

    While running:
        Users can follow a slider. The other fields cannot change. If a slider moves one that cannot, the window and the console say so.

file_format: 1
