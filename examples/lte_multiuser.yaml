# The multi-user test of TS 36.104 annex A.9: a wanted user and three interferers in one block.
carrier: {standard: lte, n_prb: 25, cell_id: 150}
users:
  - name: wanted
    resource: {format: "1a", n_pucch: 2, delta_shift: 2}
    uci: {harq_ack: 1}
    activity: 0.5   # Silent half of the time, so that false alarms show
  - name: interferer1
    resource: {format: "1a", n_pucch: 1, delta_shift: 2}
    uci: {harq_ack: 1}
  - name: interferer2
    resource: {format: "1a", n_pucch: 7, delta_shift: 2}
    uci: {harq_ack: 1}
    power_db: -3
  - name: interferer3
    resource: {format: "1a", n_pucch: 14, delta_shift: 2}
    uci: {harq_ack: 1}
    power_db: 3
channel: {profile: ETU, doppler_hz: 70, snr_db: -4, n_rx: 2}
