# The later releases' resources in a bandwidth part, an unlisted user, and every impairment.
carrier: {standard: nr, scs_khz: 30, n_prb: 106, cell_id: 9, offset_to_carrier: 2, bwp_start_prb: 0,
          bwp_n_prb: 106, half_subcarrier_shift: false}
users:
  - name: interlaced
    resource: {format: "2", start_symbol: 12, n_symbols: 2, n_prb: 51, interlace0: 0, interlace1: 1}
    uci: {harq_ack: 22}
  - name: bundled
    resource: {format: "3", start_prb: 60, second_hop_prb: 100, n_slots: 8, dmrs_bundling: true,
               bundling_slots: 4, inter_slot_hopping: true, hopping_interval: 4, pi2bpsk: true,
               dmrs_transform_precoding: true, period_slots: 10}
    uci: {csi_part1: 16}
  - name: sub_slots
    resource: {format: "0", start_prb: 62, start_symbol: 5, n_symbols: 2, sub_slot_symbols: 7,
               n_slots: 2}
    uci: {harq_ack: 1}
  - name: stranger
    resource: {format: "1", start_prb: 64, bwp_start_prb: 10, bwp_n_prb: 80}
    uci: {harq_ack: 2}
    unlisted: true
channel: {profile: TDLC300, doppler_hz: 100, snr_db: 10, n_rx: 2, antenna_gain_db: [0, -3],
          extra_noise_db: [0, 6], interferer_db: -5, tone_db: 10, tone_hz: 1e6, impulse_db: 10,
          impulse_symbol: 3, other_cell_db: -3, other_cell_id: 10, image_db: -30,
          phase_noise_hz: 10}
