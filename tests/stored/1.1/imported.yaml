# Written by 'pucch import' from cell.log.
carrier:
  standard: nr
  scs_khz: 30
  n_prb: 11
  cell_id: 1
  tdd: {period_ms: 2.5, dl_slots: 3, dl_symbols: 10, ul_slots: 1, ul_symbols: 0}
users:
  - name: ue1
    rnti: 0x4601
    # For HARQ-ACK before the resources below apply
    common: {pucch_resource_common: 11}
    resources:  # By RRC's id. PRBs count from the bandwidth part
      0: {format: "1", start_prb: 2, second_hop_prb: 8}
      1: {format: "1", start_prb: 2, second_hop_prb: 8, initial_cyclic_shift: 4}
      2: {format: "1", start_prb: 2, second_hop_prb: 8, initial_cyclic_shift: 8}
      3: {format: "2", start_symbol: 12, n_symbols: 2, start_prb: 3, n_prb: 3, max_code_rate: 0.25}
      4: {format: "4", start_prb: 6, max_code_rate: 0.25}
    resource_sets:  # Each in the order of the DCI's resource indicator
      - {resources: [0, 1]}
      - {resources: [3]}
    sr:
      - {resource: 2, period_slots: 20, offset_slots: 4}
    csi:  # Highest priority first
      - {resource: 4, period_slots: 40, offset_slots: 9, csi_part1: 4, quantity: cqi}
    simultaneous_harq_ack_csi: true
    max_harq_ack: 8  # An upper bound. A lower one shortens the search
