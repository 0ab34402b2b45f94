# Every LTE format: CQI in block 0, a mixed block 1, ACK/NACK in block 2 and format 3 in block 3.
carrier: {standard: lte, n_prb: 25, cell_id: 150}
sample_rate: 5.76e6   # Three quarters of the usual rate
users:
  - name: cqi
    resource: &cell {format: "2", n_pucch: 0, delta_shift: 2, n_cs_an: 4, n_rb_cqi: 1,
                     group_hopping: true, rnti: 70}
    uci: {csi_part1: 4}
  - name: cqi_ack
    resource: {<<: *cell, format: "2a", n_pucch: 6, rnti: 71}
    uci: {csi_part1: 7, harq_ack: 1}
  - name: cqi_2acks
    resource: {<<: *cell, format: "2b", n_pucch: 14, rnti: 72}
    uci: {csi_part1: 11, harq_ack: 2}
  - name: sr
    resource: {<<: *cell, format: "1", n_pucch: 1}
    uci: {sr: 1}
  - name: ack
    resource: {<<: *cell, format: "1a", n_pucch: 8}
    uci: {harq_ack: 1}
  - name: acks_sr
    resource:
      <<: *cell
      format: "1b"
      n_pucch: 15
      sr_resource: {<<: *cell, format: "1", n_pucch: 22, period_slots: 5}
    uci: {harq_ack: 2, sr: 1}
  - name: many_acks
    resource: {<<: *cell, format: "3", n_pucch: 15, rnti: 76}
    uci: {harq_ack: 20, sr: 1}
    power_db: 3
channel: {profile: EVA, doppler_hz: 70, snr_db: 5, n_rx: 2}
