# Two LTE phones. The CCE of each DCI chooses a HARQ-ACK's channel, so both use the same ones.
carrier: {standard: lte, n_prb: 6, cell_id: 1}
users:
  - &first
    name: ue1
    rnti: 70
    common: {n1_pucch_an: 4, delta_shift: 1, n_cce: 6, n_rb_cqi: 1}
    sr: [{resource: 0, period_slots: 10, offset_slots: 2}]
    csi: [{resource: 0, period_slots: 10, offset_slots: 3, csi_part1: 4, quantity: cqi}]
    simultaneous_harq_ack_csi: true
    activity: 0.7
  - <<: *first
    name: ue2
    rnti: 71
    sr: [{resource: 1, period_slots: 10, offset_slots: 2}]
    csi: [{resource: 6, period_slots: 10, offset_slots: 3, csi_part1: 4, quantity: cqi}]
channel: {profile: EPA, doppler_hz: 5, snr_db: 15, n_rx: 2}
receiver: {false_alarm: 0.0001}
