# A busy site: another cell on the same resources, a data interferer, and a user of this cell whom
# the receiver is not told of. Lower snr_db, and the users sink beneath the interference.
carrier: {standard: nr, scs_khz: 15, n_prb: 25, cell_id: 1}
users:
  - name: ack
    resource: {format: "1", n_symbols: 14, start_prb: 0, second_hop_prb: 24}
    uci: {harq_ack: 2}
    activity: 0.5
  - name: csi
    resource: {format: "3", n_symbols: 14, start_prb: 1, second_hop_prb: 23}
    uci: {csi_part1: 16}
    activity: 0.5
  - name: stranger
    resource: {format: "1", n_symbols: 14, start_prb: 0, second_hop_prb: 24,
               initial_cyclic_shift: 3}
    uci: {harq_ack: 2}
    unlisted: true
channel:
  profile: TDLC300
  doppler_hz: 100
  snr_db: 12
  n_rx: 4
  interferer_db: 10
  other_cell_db: 5
