# A cheap receiver: one weak and one noisy antenna, a spur, impulses, I/Q imbalance and phase noise.
carrier: {standard: lte, n_prb: 25, cell_id: 1}
users:
  - name: ack
    resource: {format: "1a", n_pucch: 0, delta_shift: 2, n_rb_cqi: 1}
    uci: {harq_ack: 1}
    activity: 0.5
  - name: cqi
    resource: {format: "2", n_pucch: 0, delta_shift: 2, n_rb_cqi: 1}
    uci: {csi_part1: 4}
    activity: 0.5
channel:
  profile: EVA
  doppler_hz: 70
  snr_db: 8
  n_rx: 2
  antenna_gain_db: [-10, 0]
  extra_noise_db: [0, 6]
  tone_db: 15
  tone_hz: -2.17e6    # Between two subcarriers of the lowest PRB
  impulse_db: 10
  image_db: -30
  phase_noise_hz: 10
