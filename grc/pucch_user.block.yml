id: pucch_user
label: PUCCH User
category: '[PUCCH]'
flags: [show_id, python]

parameters:
-   id: name
    label: Name
    dtype: string
    default: ue1
-   id: resource
    label: Resource
    dtype: raw
    default: "pucch.Resource(format='1')"
    hide: part
-   id: harq_ack
    label: HARQ-ACK
    dtype: raw
    default: '2'
    hide: ${ 'none' if harq_ack else 'part' }
-   id: sr
    label: SR
    dtype: raw
    default: '0'
    hide: ${ 'none' if sr else 'part' }
-   id: csi_part1
    label: CSI Part 1
    dtype: raw
    default: '0'
    hide: ${ 'none' if csi_part1 else 'part' }
-   id: csi_part2
    label: CSI Part 2
    dtype: raw
    default: '0'
    hide: ${ 'none' if csi_part2 else 'part' }
-   id: power_db
    label: Power (dB)
    dtype: real
    default: '0'
-   id: activity
    label: Activity
    dtype: real
    default: '1'
    hide: part
-   id: unlisted
    label: Unlisted
    dtype: bool
    default: 'False'
    hide: ${ 'none' if unlisted else 'part' }

value: >-
    ${ pucch.User( name, resource, dict(harq_ack=harq_ack, sr=sr, csi_part1=csi_part1,
    csi_part2=csi_part2), power_db=power_db, activity=activity, unlisted=unlisted) }

templates:
    imports: from gnuradio import pucch
    var_make: |-
        self.${id} = ${id} = pucch.User(${name}, ${resource}, {'harq_ack': ${harq_ack},
            'sr': ${sr}, 'csi_part1': ${csi_part1}, 'csi_part2': ${csi_part2}},
            **{'power_db': ${power_db}, 'activity': ${activity}, 'unlisted': ${unlisted}})
    # Companion would take a keyword for the flowgraph's variable of that name.
    callbacks:
    - |-
        self.set_${id}(pucch.User(${name}, ${resource}, {'harq_ack': ${harq_ack}, 'sr': ${sr},
            'csi_part1': ${csi_part1}, 'csi_part2': ${csi_part2}}, **{'power_db': ${power_db},
            'activity': ${activity}, 'unlisted': ${unlisted}}))

documentation: |-
    One user: a name, a resource, and the UCI that it sends.

    Input:
        None.

    Output:
        A pucch.User, under this block's ID.

    Parameters:
        Resource: a PUCCH Resource variable.
        HARQ-ACK, SR, CSI Part 1, CSI Part 2: a number of random bits, or a list of the bits themselves.
        Power: of each resource element, relative to 1.
        Activity: the share of occasions in which the UCI Source sends.
        Unlisted: transmitters send this user, but receivers, counters and views leave it out. Give all blocks the same list of users.
        Name: the text that results and tables call this user by.

    While running:
        Any field can follow a slider. If the result is not allowed, the window says why, and the flowgraph runs on as it was.

file_format: 1
