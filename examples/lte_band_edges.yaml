# A 20 MHz carrier that is hard on a radio. Both users hop between the outermost PRBs, from opposite
# edges, and start in the first symbol.
carrier: {standard: lte, n_prb: 100, cell_id: 1}
users:
  - name: cqi
    resource: {format: "2", n_pucch: 0, n_rb_cqi: 1, rnti: 0x46}
    uci: {csi_part1: 4}
  - name: ack
    resource: {format: "1b", n_pucch: 0, n_rb_cqi: 1}
    uci: {harq_ack: 2}
channel: {snr_db: 10}
