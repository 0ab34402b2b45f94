# Users at the edge of a cell: one before dedicated configuration, and two that repeat.
carrier: {standard: nr, scs_khz: 15, n_prb: 25, cell_id: 7}
users:
  - name: joining
    resource: {pucch_resource_common: 13, r_pucch: 2}
    uci: {harq_ack: 1}
    power_db: 6
  - name: ack_x4
    resource: {format: "1", n_symbols: 14, start_prb: 0, second_hop_prb: 24,
               n_slots: 4, inter_slot_hopping: true}
    uci: {harq_ack: 2}
  - name: csi_x8
    resource: {format: "3", n_symbols: 14, start_prb: 1, second_hop_prb: 23, pi2bpsk: true,
               n_slots: 8, period_slots: 10, offset_slots: 2}
    uci: {csi_part1: 20}
channel: {profile: TDLC300, doppler_hz: 100, snr_db: -8, n_rx: 2}
