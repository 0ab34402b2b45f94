id: pucch_resource
label: PUCCH Resource
category: '[PUCCH]'
flags: [show_id, python]

parameters:
-   id: kind
    label: Format
    dtype: enum
    default: nr1
    options: [nr0, nr1, nr2, nr3, nr4, lte1, lte1a, lte1b, lte2, lte2a, lte2b, lte3, lte4, lte5]
    option_labels: [NR 0, NR 1, NR 2, NR 3, NR 4, LTE 1, LTE 1a, LTE 1b, LTE 2, LTE 2a, LTE 2b, LTE 3, LTE 4, LTE 5]
-   id: start_symbol
    label: Start Symbol
    dtype: int
    default: '0'
    hide: ${ 'part' if kind.startswith('nr') else 'all' }
-   id: n_symbols
    label: Symbols
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind.startswith('nr') else 'all' }
-   id: start_prb
    label: Start PRB
    dtype: int
    default: '0'
    hide: ${ 'none' if kind.startswith('nr') else 'all' }
-   id: n_prb
    label: PRBs
    dtype: int
    default: '1'
    hide: ${ 'none' if kind in ('nr2', 'nr3') else 'all' }
-   id: later_n_prb
    label: PRBs
    dtype: int
    default: '1'
    hide: ${ 'part' if kind in ('nr0', 'nr1', 'nr4', 'lte4') else 'all' }
-   id: second_hop_prb
    label: Second Hop PRB
    dtype: raw
    default: 'None'
    hide: ${ 'none' if kind.startswith('nr') else 'all' }
-   id: interlace0
    label: Interlace
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('nr0', 'nr1', 'nr2', 'nr3') else 'all' }
-   id: interlace1
    label: Second Interlace
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('nr2', 'nr3') else 'all' }
-   id: initial_cyclic_shift
    label: Cyclic Shift
    dtype: int
    default: '0'
    hide: ${ 'none' if kind in ('nr0', 'nr1') or (kind in ('nr3', 'nr4') and cyclic_shift_hopping == 'per_slot') else 'all' }
-   id: occ_index
    label: Cover Index
    dtype: int
    default: '0'
    hide: ${ 'none' if kind in ('nr1', 'nr4') else 'all' }
-   id: occ_length
    label: Cover Length
    dtype: enum
    default: '2'
    options: ['2', '4']
    hide: ${ 'none' if kind in ('nr4',) else 'all' }
-   id: later_occ_index
    label: Interlace Cover Index
    dtype: int
    default: '0'
    hide: ${ 'part' if kind in ('nr2', 'nr3') else 'all' }
-   id: later_occ_length
    label: Interlace Cover Length
    dtype: enum
    default: 'None'
    options: ['None', '2', '4']
    hide: ${ 'part' if kind in ('nr2', 'nr3') else 'all' }
-   id: additional_dmrs
    label: Additional DMRS
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if kind in ('nr3', 'nr4') else 'all' }
-   id: pi2bpsk
    label: pi/2-BPSK
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if kind in ('nr3', 'nr4') else 'all' }
-   id: dmrs_transform_precoding
    label: Low-PAPR DMRS
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if kind in ('nr3', 'nr4') else 'all' }
-   id: max_code_rate
    label: Max Code Rate
    dtype: enum
    default: 'None'
    options: ['None', '0.08', '0.15', '0.25', '0.35', '0.45', '0.6', '0.8']
    hide: ${ 'part' if kind in ('nr2', 'nr3', 'nr4') else 'all' }
-   id: n_pucch
    label: Channel Index
    dtype: raw
    default: '0'
    hide: ${ 'none' if kind.startswith('lte') else 'all' }
-   id: n_pucch_port1
    label: Channel of Port 1
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('lte1', 'lte1a', 'lte1b', 'lte2', 'lte2a', 'lte2b', 'lte3') else 'all' }
-   id: selection_table
    label: Selection Table
    dtype: enum
    default: 'None'
    options: ['None', 'fdd', 'tdd', 'tdd_rel10']
    hide: ${ 'part' if kind in ('lte1b',) else 'all' }
-   id: cdm_index
    label: Cover Index
    dtype: int
    default: '0'
    hide: ${ 'none' if kind in ('lte5',) else 'all' }
-   id: delta_shift
    label: Shift Spacing
    dtype: int
    default: '1'
    options: ['1', '2', '3']
    hide: ${ 'none' if kind in ('lte1', 'lte1a', 'lte1b', 'lte2', 'lte2a', 'lte2b', 'lte3') else 'all' }
-   id: n_cs_an
    label: Mixed Block Shifts
    dtype: int
    default: '0'
    hide: ${ 'part' if kind in ('lte1', 'lte1a', 'lte1b', 'lte2', 'lte2a', 'lte2b', 'lte3') else 'all' }
-   id: n_rb_cqi
    label: CQI Blocks
    dtype: int
    default: '1'
    hide: ${ 'part' if kind in ('lte1', 'lte1a', 'lte1b', 'lte2', 'lte2a', 'lte2b', 'lte3') else 'all' }
-   id: shortened
    label: Shortened for SRS
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if kind in ('lte1', 'lte1a', 'lte1b', 'lte3', 'lte4', 'lte5') else 'all' }
-   id: sr_resource
    label: SR Resource
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('nr1', 'lte1a', 'lte1b') else 'all' }
-   id: group_hopping
    label: Group Hopping
    dtype: enum
    default: neither
    options: [neither, enable, disable]
    option_labels: [Neither, Group hopping (enable), Sequence hopping (disable)]
    hide: ${ 'part' if kind in ('nr0', 'nr1', 'nr3', 'nr4') else 'all' }
    category: Sequences
-   id: lte_group_hopping
    label: Group Hopping
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if kind.startswith('lte') else 'all' }
    category: Sequences
-   id: hopping_id
    label: Hopping ID
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('nr0', 'nr1', 'nr3', 'nr4') else 'all' }
    category: Sequences
-   id: rnti
    label: RNTI
    dtype: int
    default: '0'
    hide: part
    category: Sequences
-   id: scrambling_id
    label: Scrambling ID
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('nr2', 'nr3', 'nr4') else 'all' }
    category: Sequences
-   id: dmrs_scrambling_id
    label: DMRS Scrambling ID
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('nr2', 'nr3', 'nr4') else 'all' }
    category: Sequences
-   id: n_id_pucch
    label: Virtual Cell ID
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('lte1', 'lte1a', 'lte1b', 'lte2', 'lte2a', 'lte2b', 'lte3', 'lte4', 'lte5') else 'all' }
    category: Sequences
-   id: dmrs_cyclic_shift
    label: DMRS Cyclic Shift
    dtype: int
    default: '0'
    hide: ${ 'part' if kind in ('lte4', 'lte5') else 'all' }
    category: Sequences
-   id: delta_ss
    label: Group Assignment
    dtype: int
    default: '0'
    hide: ${ 'part' if kind in ('lte4', 'lte5') else 'all' }
    category: Sequences
-   id: n_id_csh_dmrs
    label: DMRS Hopping ID
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('lte4', 'lte5') else 'all' }
    category: Sequences
-   id: sequence_hopping
    label: Sequence Hopping
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if kind in ('lte4',) else 'all' }
    category: Sequences
-   id: n_slots
    label: Repetitions
    dtype: enum
    default: '1'
    options: ['1', '2', '4', '8']
    hide: ${ 'part' if kind in ('nr1', 'nr3', 'nr4') else 'all' }
    category: Timing
-   id: inter_slot_hopping
    label: Hop Between Slots
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if kind in ('nr1', 'nr3', 'nr4') else 'all' }
    category: Timing
-   id: later_n_slots
    label: Repetitions
    dtype: enum
    default: '1'
    options: ['1', '2', '4', '6', '8']
    hide: ${ 'part' if kind in ('nr0', 'nr2', 'lte1a', 'lte1b') else 'all' }
    category: Timing
-   id: later_inter_slot_hopping
    label: Hop Between Slots
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if kind in ('nr0', 'nr2') else 'all' }
    category: Timing
-   id: n_pucch_repeated
    label: Channel of Repetitions
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('lte1a', 'lte1b') else 'all' }
    category: Timing
-   id: n_pucch_repeated_port1
    label: The Same for Port 1
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('lte1a', 'lte1b') else 'all' }
    category: Timing
-   id: sub_slot_symbols
    label: Sub-slot Symbols
    dtype: enum
    default: 'None'
    options: ['None', '2', '6', '7']
    hide: ${ 'part' if kind in ('nr0', 'nr1', 'nr2', 'nr3', 'nr4') else 'all' }
    category: Timing
-   id: dmrs_bundling
    label: DMRS Bundling
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'part' if kind in ('nr1', 'nr3', 'nr4') else 'all' }
    category: Timing
-   id: bundling_slots
    label: Bundling Window
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('nr1', 'nr3', 'nr4') else 'all' }
    category: Timing
-   id: hopping_interval
    label: Hopping Interval
    dtype: raw
    default: 'None'
    hide: ${ 'part' if kind in ('nr1', 'nr3', 'nr4') else 'all' }
    category: Timing
-   id: period_slots
    label: Period (slots)
    dtype: raw
    default: 'None'
    hide: part
    category: Timing
-   id: offset_slots
    label: Offset (slots)
    dtype: int
    default: '0'
    hide: part
    category: Timing
-   id: data_sequences
    label: UCI Sequences
    dtype: enum
    default: nr
    options: [nr, lte]
    hide: ${ ('part' if data_sequences == 'nr' else 'none') if kind in ('nr1',) else 'all' }
    category: Variants
-   id: group_hopping_rate
    label: Group Hopping Rate
    dtype: enum
    default: per_hop
    options: [per_hop, per_slot]
    hide: ${ ('part' if group_hopping_rate == 'per_hop' else 'none') if kind in ('nr1', 'nr3', 'nr4') else 'all' }
    category: Variants
-   id: cyclic_shift_hopping
    label: Shift Hopping
    dtype: enum
    default: per_symbol
    options: [per_symbol, per_slot]
    hide: ${ ('part' if cyclic_shift_hopping == 'per_symbol' else 'none') if kind in ('nr3', 'nr4') else 'all' }
    category: Variants
-   id: hop_boundary
    label: Hop Boundary
    dtype: enum
    default: floor
    options: [floor, ceil]
    hide: ${ ('part' if hop_boundary == 'floor' else 'none') if kind in ('nr1', 'nr3', 'nr4') else 'all' }
    category: Variants
-   id: occ6
    label: Length-6 Covers
    dtype: enum
    default: dft
    options: [dft, walsh_dft3]
    hide: ${ ('part' if occ6 == 'dft' else 'none') if kind in ('nr1',) else 'all' }
    category: Variants
-   id: dmrs_positions
    label: DMRS Positions
    dtype: enum
    default: standard
    options: [standard, mid_hop]
    hide: ${ ('part' if dmrs_positions == 'standard' else 'none') if kind in ('nr3', 'nr4') else 'all' }
    category: Variants
-   id: dmrs_threshold
    label: DMRS Threshold
    dtype: enum
    default: '4'
    options: ['4', '5']
    hide: ${ ('part' if dmrs_threshold == '4' else 'none') if kind in ('nr3', 'nr4') and dmrs_positions == 'mid_hop' else 'all' }
    category: Variants
-   id: dmrs_multiplexing
    label: DMRS Multiplexing
    dtype: enum
    default: cdm
    options: [cdm, ifdm]
    hide: ${ ('part' if dmrs_multiplexing == 'cdm' else 'none') if kind in ('nr4',) else 'all' }
    category: Variants
-   id: pre_dft_occ
    label: Pre-DFT Covers
    dtype: enum
    default: dft
    options: [dft, walsh]
    hide: ${ ('part' if pre_dft_occ == 'dft' else 'none') if kind in ('nr4',) else 'all' }
    category: Variants
-   id: walsh_subset
    label: Walsh Subset
    dtype: enum
    default: '1'
    options: ['1', '0', '2', '3']
    hide: ${ ('part' if walsh_subset == '1' else 'none') if kind in ('lte1', 'lte1a', 'lte1b') else 'all' }
    category: Variants
-   id: cover_allocation
    label: Cover Allocation
    dtype: enum
    default: standard
    options: [standard, ranked]
    hide: ${ ('part' if cover_allocation == 'standard' else 'none') if kind in ('lte1', 'lte1a', 'lte1b') else 'all' }
    category: Variants
-   id: cover_order
    label: Cover Order
    dtype: enum
    default: ACB
    options: [ACB, ABC, BAC, BCA, CAB, CBA]
    hide: ${ ('part' if cover_order == 'ACB' else 'none') if kind in ('lte1', 'lte1a', 'lte1b') and cover_allocation == 'ranked' else 'all' }
    category: Variants
-   id: slot_remapping
    label: Slot Remapping
    dtype: enum
    default: standard
    options: [standard, none, permutation]
    hide: ${ ('part' if slot_remapping == 'standard' else 'none') if kind in ('lte1', 'lte1a', 'lte1b', 'lte2', 'lte2a', 'lte2b') else 'all' }
    category: Variants
-   id: group_hopping_pattern
    label: Group Hopping Pattern
    dtype: enum
    default: gold
    options: [gold, table]
    hide: ${ ('part' if group_hopping_pattern == 'gold' else 'none') if kind.startswith('lte') else 'all' }
    category: Variants

value: >-
    ${ companion.resource( kind=kind, start_symbol=start_symbol, n_symbols=n_symbols,
    start_prb=start_prb, n_prb=n_prb, second_hop_prb=second_hop_prb,
    initial_cyclic_shift=initial_cyclic_shift, occ_index=occ_index,
    occ_length=occ_length, additional_dmrs=additional_dmrs, pi2bpsk=pi2bpsk,
    max_code_rate=max_code_rate, n_pucch=n_pucch, delta_shift=delta_shift,
    n_cs_an=n_cs_an, n_rb_cqi=n_rb_cqi, shortened=shortened, sr_resource=sr_resource,
    group_hopping=group_hopping, lte_group_hopping=lte_group_hopping,
    hopping_id=hopping_id, rnti=rnti, scrambling_id=scrambling_id,
    dmrs_scrambling_id=dmrs_scrambling_id, n_slots=n_slots,
    inter_slot_hopping=inter_slot_hopping, period_slots=period_slots,
    offset_slots=offset_slots, data_sequences=data_sequences,
    group_hopping_rate=group_hopping_rate, cyclic_shift_hopping=cyclic_shift_hopping,
    hop_boundary=hop_boundary, occ6=occ6, dmrs_positions=dmrs_positions,
    dmrs_threshold=dmrs_threshold, dmrs_multiplexing=dmrs_multiplexing,
    pre_dft_occ=pre_dft_occ, walsh_subset=walsh_subset,
    cover_allocation=cover_allocation, cover_order=cover_order,
    slot_remapping=slot_remapping, group_hopping_pattern=group_hopping_pattern,
    later_n_prb=later_n_prb, interlace0=interlace0, interlace1=interlace1,
    later_occ_index=later_occ_index, later_occ_length=later_occ_length,
    dmrs_transform_precoding=dmrs_transform_precoding, n_pucch_port1=n_pucch_port1,
    selection_table=selection_table, cdm_index=cdm_index, n_id_pucch=n_id_pucch,
    dmrs_cyclic_shift=dmrs_cyclic_shift, delta_ss=delta_ss, n_id_csh_dmrs=n_id_csh_dmrs,
    sequence_hopping=sequence_hopping, later_n_slots=later_n_slots,
    later_inter_slot_hopping=later_inter_slot_hopping, n_pucch_repeated=n_pucch_repeated,
    n_pucch_repeated_port1=n_pucch_repeated_port1, sub_slot_symbols=sub_slot_symbols,
    dmrs_bundling=dmrs_bundling, bundling_slots=bundling_slots,
    hopping_interval=hopping_interval) }

templates:
    imports: |-
        from gnuradio import pucch
        from gnuradio.pucch import companion
    var_make: |-
        self.${id} = ${id} = companion.resource(**{'kind': '${kind}',
            'start_symbol': ${start_symbol}, 'n_symbols': ${n_symbols},
            'start_prb': ${start_prb}, 'n_prb': ${n_prb}, 'second_hop_prb': ${second_hop_prb},
            'initial_cyclic_shift': ${initial_cyclic_shift}, 'occ_index': ${occ_index},
            'occ_length': '${occ_length}', 'additional_dmrs': ${additional_dmrs},
            'pi2bpsk': ${pi2bpsk}, 'max_code_rate': '${max_code_rate}', 'n_pucch': ${n_pucch},
            'delta_shift': ${delta_shift}, 'n_cs_an': ${n_cs_an}, 'n_rb_cqi': ${n_rb_cqi},
            'shortened': ${shortened}, 'sr_resource': ${sr_resource},
            'group_hopping': '${group_hopping}', 'lte_group_hopping': ${lte_group_hopping},
            'hopping_id': ${hopping_id}, 'rnti': ${rnti}, 'scrambling_id': ${scrambling_id},
            'dmrs_scrambling_id': ${dmrs_scrambling_id}, 'n_slots': '${n_slots}',
            'inter_slot_hopping': ${inter_slot_hopping}, 'period_slots': ${period_slots},
            'offset_slots': ${offset_slots}, 'data_sequences': '${data_sequences}',
            'group_hopping_rate': '${group_hopping_rate}',
            'cyclic_shift_hopping': '${cyclic_shift_hopping}',
            'hop_boundary': '${hop_boundary}', 'occ6': '${occ6}',
            'dmrs_positions': '${dmrs_positions}', 'dmrs_threshold': '${dmrs_threshold}',
            'dmrs_multiplexing': '${dmrs_multiplexing}', 'pre_dft_occ': '${pre_dft_occ}',
            'walsh_subset': '${walsh_subset}', 'cover_allocation': '${cover_allocation}',
            'cover_order': '${cover_order}', 'slot_remapping': '${slot_remapping}',
            'later_n_prb': ${later_n_prb}, 'interlace0': ${interlace0},
            'interlace1': ${interlace1}, 'later_occ_index': ${later_occ_index},
            'later_occ_length': '${later_occ_length}',
            'dmrs_transform_precoding': ${dmrs_transform_precoding},
            'n_pucch_port1': ${n_pucch_port1}, 'selection_table': '${selection_table}',
            'cdm_index': ${cdm_index}, 'n_id_pucch': ${n_id_pucch},
            'dmrs_cyclic_shift': ${dmrs_cyclic_shift}, 'delta_ss': ${delta_ss},
            'n_id_csh_dmrs': ${n_id_csh_dmrs}, 'sequence_hopping': ${sequence_hopping},
            'later_n_slots': '${later_n_slots}',
            'later_inter_slot_hopping': ${later_inter_slot_hopping},
            'n_pucch_repeated': ${n_pucch_repeated},
            'n_pucch_repeated_port1': ${n_pucch_repeated_port1},
            'sub_slot_symbols': '${sub_slot_symbols}', 'dmrs_bundling': ${dmrs_bundling},
            'bundling_slots': ${bundling_slots}, 'hopping_interval': ${hopping_interval},
            'group_hopping_pattern': '${group_hopping_pattern}'})
    # Companion would take a keyword for the flowgraph's variable of that name.
    callbacks:
    - |-
        self.set_${id}(companion.resource(**{'kind': '${kind}', 'start_symbol': ${start_symbol},
            'n_symbols': ${n_symbols}, 'start_prb': ${start_prb}, 'n_prb': ${n_prb},
            'second_hop_prb': ${second_hop_prb},
            'initial_cyclic_shift': ${initial_cyclic_shift}, 'occ_index': ${occ_index},
            'occ_length': '${occ_length}', 'additional_dmrs': ${additional_dmrs},
            'pi2bpsk': ${pi2bpsk}, 'max_code_rate': '${max_code_rate}', 'n_pucch': ${n_pucch},
            'delta_shift': ${delta_shift}, 'n_cs_an': ${n_cs_an}, 'n_rb_cqi': ${n_rb_cqi},
            'shortened': ${shortened}, 'sr_resource': ${sr_resource},
            'group_hopping': '${group_hopping}', 'lte_group_hopping': ${lte_group_hopping},
            'hopping_id': ${hopping_id}, 'rnti': ${rnti}, 'scrambling_id': ${scrambling_id},
            'dmrs_scrambling_id': ${dmrs_scrambling_id}, 'n_slots': '${n_slots}',
            'inter_slot_hopping': ${inter_slot_hopping}, 'period_slots': ${period_slots},
            'offset_slots': ${offset_slots}, 'data_sequences': '${data_sequences}',
            'group_hopping_rate': '${group_hopping_rate}',
            'cyclic_shift_hopping': '${cyclic_shift_hopping}',
            'hop_boundary': '${hop_boundary}', 'occ6': '${occ6}',
            'dmrs_positions': '${dmrs_positions}', 'dmrs_threshold': '${dmrs_threshold}',
            'dmrs_multiplexing': '${dmrs_multiplexing}', 'pre_dft_occ': '${pre_dft_occ}',
            'walsh_subset': '${walsh_subset}', 'cover_allocation': '${cover_allocation}',
            'cover_order': '${cover_order}', 'slot_remapping': '${slot_remapping}',
            'later_n_prb': ${later_n_prb}, 'interlace0': ${interlace0},
            'interlace1': ${interlace1}, 'later_occ_index': ${later_occ_index},
            'later_occ_length': '${later_occ_length}',
            'dmrs_transform_precoding': ${dmrs_transform_precoding},
            'n_pucch_port1': ${n_pucch_port1}, 'selection_table': '${selection_table}',
            'cdm_index': ${cdm_index}, 'n_id_pucch': ${n_id_pucch},
            'dmrs_cyclic_shift': ${dmrs_cyclic_shift}, 'delta_ss': ${delta_ss},
            'n_id_csh_dmrs': ${n_id_csh_dmrs}, 'sequence_hopping': ${sequence_hopping},
            'later_n_slots': '${later_n_slots}',
            'later_inter_slot_hopping': ${later_inter_slot_hopping},
            'n_pucch_repeated': ${n_pucch_repeated},
            'n_pucch_repeated_port1': ${n_pucch_repeated_port1},
            'sub_slot_symbols': '${sub_slot_symbols}', 'dmrs_bundling': ${dmrs_bundling},
            'bundling_slots': ${bundling_slots}, 'hopping_interval': ${hopping_interval},
            'group_hopping_pattern': '${group_hopping_pattern}'}))

documentation: |-
    Where and how one user sends. Only the fields that the format reads are shown.

    Input:
        None.

    Output:
        A pucch.Resource, under this block's ID.

    Parameters:
        Symbols: None is 1 for NR formats 0 and 2, and 14 for the others.
        Second Hop PRB: None turns frequency hopping off.
        Max Code Rate: sets the share of CSI part 1 when there is a part 2.
        Channel Index, Shift Spacing, Mixed Block Shifts, CQI Blocks: n_PUCCH, delta_shift, N_cs(1) and N_RB(2) of TS 36.211 5.4.
        Channel Index: for LTE 1b, a list of two to four channels turns channel selection on. In LTE 4 and 5 it is the PRB.
        Channel of Port 1: sends on a second antenna port too. The Transmitter then needs two ports.
        Interlace: None sends on adjacent PRBs. With an interlace, Start PRB and PRBs give the RB set.
        Sub-slot Symbols: the repetitions then count sub-slots of this length.
        DMRS Bundling: the phase holds over the repetitions, so the receiver estimates one channel.
        SR Resource: another PUCCH Resource, to which a positive SR moves the HARQ-ACK.
        Period: None sends in every slot.
        Format: the standard, and its PUCCH format. The tutorial compares them.
        Start Symbol, Start PRB, PRBs: where the resource begins in the slot and in the carrier, and how wide it is.
        Cyclic Shift: 0 to 11. It sets users on the same PRB apart by a phase ramp across the subcarriers.
        Cover Index, Cover Length: the orthogonal cover code, which sets users on the same PRB apart, and the number of users that format 4 has room for.
        Second Interlace: doubles the PRBs of formats 2 and 3.
        Interlace Cover Index, Interlace Cover Length: let two or four users share one interlace.
        Additional DMRS: doubles the reference symbols of a long hop, for fast phones.
        pi/2-BPSK: halves the coded bits, and lowers the peaks of the signal.
        Low-PAPR DMRS: gives the reference symbols of pi/2-BPSK the same low peaks.
        Selection Table: the table of TS 36.213 by which channel selection maps HARQ-ACK to a channel.
        Shortened for SRS: leaves the last symbol to the sounding reference signal.
        Group Hopping: changes the base sequence from hop to hop. In NR, Disable means sequence hopping.
        Hopping ID, Scrambling ID, DMRS Scrambling ID, Virtual Cell ID: replace the cell ID in the choice of sequences and in scrambling. None keeps the cell ID.
        RNTI: the number that the cell has given the phone, which scrambles the coded formats.
        DMRS Cyclic Shift, Group Assignment, DMRS Hopping ID, Sequence Hopping: the DMRS settings that LTE formats 4 and 5 take from PUSCH.
        Repetitions, Hop Between Slots: the number of slots that carry the same UCI, and whether it hops from one to the next in place of within each.
        Channel of Repetitions, The Same for Port 1: in LTE, the channels after the first subframe.
        Bundling Window, Hopping Interval: with DMRS Bundling, the slots over which the phase holds, and the slots on each PRB.
        Offset: the slot within the period in which an occasion starts.
        The tab Variants has designs that 3GPP weighed. The first choice is always the standard.
        UCI Sequences, Group Hopping Rate, Shift Hopping, Hop Boundary, Length-6 Covers: variants of NR's sequences and hopping.
        DMRS Positions, DMRS Threshold, DMRS Multiplexing, Pre-DFT Covers: variants of NR formats 3 and 4.
        Walsh Subset, Cover Allocation, Cover Order, Slot Remapping, Group Hopping Pattern: variants of LTE. The manual's page on the proposals explains each.

    While running:
        Any field can follow a slider. If the result is not allowed, the window says why, and the flowgraph runs on as it was.

file_format: 1
