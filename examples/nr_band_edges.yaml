# A 20 MHz carrier that is hard on a radio: users on both edge PRBs, and one in the first symbols.
carrier: {standard: nr, scs_khz: 15, n_prb: 106, cell_id: 1}
users:
  - name: low
    resource: {format: "1", start_prb: 0}
    uci: {harq_ack: 2}
  - name: high
    resource: {format: "3", start_prb: 105, rnti: 0x4601}
    uci: {csi_part1: 8}
  - name: first
    resource: {format: "2", start_symbol: 0, n_symbols: 2, start_prb: 2, n_prb: 2, rnti: 0x4602}
    uci: {harq_ack: 4}
channel: {snr_db: 10}
