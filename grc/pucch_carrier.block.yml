id: pucch_carrier
label: PUCCH Carrier
category: '[PUCCH]'
flags: [show_id, python]

parameters:
-   id: standard
    label: Standard
    dtype: enum
    default: nr
    options: [nr, lte]
    option_labels: ['5G NR', LTE]
-   id: scs_khz
    label: Subcarrier Spacing
    dtype: enum
    default: '15'
    options: ['15', '30', '60', '120', '480', '960']
    option_labels: ['15 kHz', '30 kHz', '60 kHz', '120 kHz', '480 kHz', '960 kHz']
-   id: n_prb
    label: PRBs
    dtype: int
    default: '25'
-   id: cyclic_prefix
    label: Cyclic Prefix
    dtype: enum
    default: normal
    options: [normal, extended]
    option_labels: [Normal, Extended]
    hide: part
-   id: cell_id
    label: Cell ID
    dtype: int
    default: '1'
-   id: center_frequency_hz
    label: Center Frequency (Hz)
    dtype: real
    default: '0'
    hide: ${ 'all' if standard == 'lte' else 'part' }
-   id: half_subcarrier_shift
    label: Half-Subcarrier Shift
    dtype: enum
    default: 'None'
    options: ['None', 'True', 'False']
    option_labels: [As in the standard, 'Yes', 'No']
    hide: ${ 'part' if half_subcarrier_shift == 'None' else 'none' }
-   id: tdd
    label: TDD Pattern
    dtype: raw
    default: 'None'
    hide: ${ 'none' if tdd else 'part' }
-   id: offset_to_carrier
    label: Offset to Carrier
    dtype: int
    default: '0'
    hide: ${ 'none' if offset_to_carrier else 'part' }
-   id: bwp_start_prb
    label: BWP Start PRB
    dtype: int
    default: '0'
    hide: ${ 'none' if bwp_start_prb else 'part' }
-   id: bwp_n_prb
    label: BWP PRBs
    dtype: raw
    default: 'None'
    hide: ${ 'none' if bwp_n_prb else 'part' }

value: >-
    ${ pucch.Carrier( standard=standard, scs_khz=scs_khz, n_prb=n_prb,
    cyclic_prefix=cyclic_prefix, cell_id=cell_id,
    center_frequency_hz=center_frequency_hz, tdd=tdd, offset_to_carrier=offset_to_carrier,
    bwp_start_prb=bwp_start_prb, bwp_n_prb=bwp_n_prb,
    half_subcarrier_shift=None if half_subcarrier_shift == 'None' else half_subcarrier_shift) }

templates:
    imports: from gnuradio import pucch
    var_make: |-
        self.${id} = ${id} = pucch.Carrier(**{'standard': '${standard}',
            'scs_khz': '${scs_khz}', 'n_prb': ${n_prb}, 'cyclic_prefix': '${cyclic_prefix}',
            'cell_id': ${cell_id}, 'center_frequency_hz': ${center_frequency_hz},
            'half_subcarrier_shift': ${half_subcarrier_shift}, 'tdd': ${tdd},
            'offset_to_carrier': ${offset_to_carrier}, 'bwp_start_prb': ${bwp_start_prb},
            'bwp_n_prb': ${bwp_n_prb}})
    # Companion would take a keyword for the flowgraph's variable of that name.
    callbacks:
    - |-
        self.set_${id}(pucch.Carrier(**{'standard': '${standard}', 'scs_khz': '${scs_khz}',
            'n_prb': ${n_prb}, 'cyclic_prefix': '${cyclic_prefix}', 'cell_id': ${cell_id},
            'center_frequency_hz': ${center_frequency_hz},
            'half_subcarrier_shift': ${half_subcarrier_shift}, 'tdd': ${tdd},
            'offset_to_carrier': ${offset_to_carrier}, 'bwp_start_prb': ${bwp_start_prb},
            'bwp_n_prb': ${bwp_n_prb}}))

documentation: |-
    What all users of a cell share.

    Input:
        None.

    Output:
        A pucch.Carrier, under this block's ID.

    Parameters:
        Subcarrier Spacing: LTE has 15 kHz only.
        PRBs: 1 to 275 for NR, 6 to 110 for LTE.
        Cyclic Prefix: NR extends it at 60 kHz only.
        Center Frequency: for the phase compensation of TS 38.211 5.4; 0 turns it off. Every real NR transmitter compensates, so with a radio give the frequency that it is tuned to.
        Half-Subcarrier Shift: LTE's uplink has it, and NR's only with frequencyShift7p5khz.
        TDD Pattern: None for FDD. For NR it is like {'period_ms': 5, 'dl_slots': 3, 'ul_slots': 1}, and for LTE like {'subframe_assignment': 1}.
        Offset to Carrier: NR only. The number of PRBs from point A to the carrier.
        BWP Start PRB, BWP PRBs: NR only. The bandwidth part, from whose first PRB the resources count. None reaches to the carrier's end.
        Standard: 5G NR or LTE.
        Cell ID: the physical cell identity, which chooses the sequences: 0 to 1007 in NR, and 0 to 503 in LTE.

    While running:
        The carrier cannot change. If a slider moves one of its fields, the window and the console say so.

file_format: 1
