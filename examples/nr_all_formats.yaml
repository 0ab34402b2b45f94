# All five NR formats in one slot.
carrier: {standard: nr, scs_khz: 30, n_prb: 24, cell_id: 42}
users:
  - name: format0
    resource: {format: "0", start_symbol: 12, n_symbols: 2, start_prb: 5, second_hop_prb: 18}
    uci: {harq_ack: 2, sr: 1}
    power_db: 3
  - name: format1
    resource: {format: "1", n_symbols: 14, start_prb: 0, second_hop_prb: 23}
    uci: {harq_ack: 2}
  - name: format2
    resource: {format: "2", start_symbol: 12, n_symbols: 2, start_prb: 6, n_prb: 4,
               second_hop_prb: 14, rnti: 0x4602}
    uci: {harq_ack: 4, csi_part1: 7}
  - name: format3
    resource: {format: "3", n_symbols: 14, start_prb: 2, n_prb: 3, second_hop_prb: 19,
               additional_dmrs: true, max_code_rate: 0.15, rnti: 0x4603}
    uci: {harq_ack: 6, sr: 1, csi_part1: 15, csi_part2: 40}
  # Two users share a PRB by their covers.
  - name: format4a
    resource: &format4 {format: "4", n_symbols: 14, start_prb: 1, second_hop_prb: 22,
                        occ_length: 2, rnti: 0x4604}
    uci: {csi_part1: 16}
  - name: format4b
    resource: {<<: *format4, occ_index: 1, rnti: 0x4605}
    uci: {harq_ack: 8}
channel: {profile: TDLC300, doppler_hz: 100, snr_db: 5, n_rx: 2}
