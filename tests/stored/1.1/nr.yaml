carrier: {standard: nr, scs_khz: 15, n_prb: 6, cyclic_prefix: normal, cell_id: 41, center_frequency_hz: 3.5e9}
sample_rate: 1.92e6
users:
  - name: ack
    resource: {format: "1", n_symbols: 12, start_symbol: 2, second_hop_prb: 5, initial_cyclic_shift: 3,
               occ_index: 1, group_hopping: enable, hopping_id: 700, variants: {hop_boundary: ceil},
               sr_resource: {format: "1", n_symbols: 12, start_symbol: 2, start_prb: 1, period_slots: 2}}
    uci: {harq_ack: 2, sr: 1}
    power_db: -3
  - name: csi
    resource: {format: "3", start_prb: 2, n_prb: 2, rnti: 0x4601, scrambling_id: 9, additional_dmrs: yes,
               pi2bpsk: on, max_code_rate: 0.25, n_slots: 2, period_slots: 4, offset_slots: 1}
    uci: {harq_ack: [1, 0], csi_part1: 14, csi_part2: 6}
    channel: {profile: TDL-C, delay_spread_ns: 100, timing_offset_s: 1e-7, cfo_hz: 20}
  - name: first
    resource: {pucch_resource_common: 0, r_pucch: 0, start_symbol: 0}
    uci: {harq_ack: 1}
    activity: 0.5
channel: {profile: TDLA30, doppler_hz: 10, snr_db: 10, n_rx: 2}
receiver: {false_alarm: 0.001, list_size: 4, algorithm: likelihood}
