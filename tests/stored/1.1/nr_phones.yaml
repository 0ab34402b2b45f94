# Two phones in a small TDD cell. They share the resources for HARQ-ACK, as in most real cells,
# and each has its own for SR and CSI.
carrier:
  standard: nr
  scs_khz: 30
  n_prb: 24
  cell_id: 1
  tdd: {period_ms: 2.5, dl_slots: 2, dl_symbols: 10, ul_slots: 2, ul_symbols: 2}
users:
  - &first
    name: ue1
    rnti: 0x4601
    common: {pucch_resource_common: 11}
    resources:
      0: {format: "1", start_prb: 2, second_hop_prb: 21}
      1: {format: "1", start_prb: 2, second_hop_prb: 21, initial_cyclic_shift: 3}
      2: {format: "1", start_prb: 2, second_hop_prb: 21, initial_cyclic_shift: 6}
      3: {format: "1", start_prb: 2, second_hop_prb: 21, initial_cyclic_shift: 9}
      8: {format: "2", start_prb: 4, n_prb: 3, start_symbol: 12, n_symbols: 2, max_code_rate: 0.25}
      9: {format: "2", start_prb: 8, n_prb: 3, start_symbol: 12, n_symbols: 2, max_code_rate: 0.25}
      10: {format: "3", start_prb: 12, max_code_rate: 0.25}
    resource_sets: [{resources: [0, 1]}, {resources: [8, 9]}]
    sr: [{resource: 2, period_slots: 10, offset_slots: 3}]
    csi: [{resource: 10, period_slots: 40, offset_slots: 4, csi_part1: 4, quantity: cqi}]
    simultaneous_harq_ack_csi: true
    max_harq_ack: 8
    activity: 0.5
  - <<: *first
    name: ue2
    rnti: 0x4602
    sr: [{resource: 3, period_slots: 10, offset_slots: 3}]
    csi: [{resource: 10, period_slots: 40, offset_slots: 9, csi_part1: 4, quantity: cqi}]
channel: {profile: TDLA30, doppler_hz: 10, snr_db: 15, n_rx: 2}
receiver: {false_alarm: 0.0001}
