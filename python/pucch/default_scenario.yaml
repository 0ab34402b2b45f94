# What `pucch loopback` runs when it is given no file.
carrier: {standard: nr, scs_khz: 15, n_prb: 25, cell_id: 1}
users:
  # Three users share the edge PRBs by cyclic shift and cover.
  - name: ue1
    resource: {format: "1", n_symbols: 14, start_prb: 0, second_hop_prb: 24}
    uci: {harq_ack: 2}
  - name: ue2
    resource: {format: "1", n_symbols: 14, start_prb: 0, second_hop_prb: 24,
               initial_cyclic_shift: 4, occ_index: 1}
    uci: {harq_ack: 1}
    power_db: -3
  - name: ue3
    resource:
      format: "1"
      n_symbols: 14
      start_prb: 0
      second_hop_prb: 24
      initial_cyclic_shift: 8
      occ_index: 2
      # A positive SR moves the HARQ-ACK here.
      sr_resource: {format: "1", n_symbols: 14, start_prb: 1, second_hop_prb: 23}
    uci: {harq_ack: 2, sr: 1}
  # The short format has a seventh of the symbols, so it needs more power.
  - name: ue4
    resource: {format: "0", start_symbol: 12, n_symbols: 2, start_prb: 2, second_hop_prb: 22}
    uci: {harq_ack: 1, sr: 1}
    power_db: 6
  # A negative SR alone is silence.
  - name: ue5
    resource: {format: "0", start_symbol: 12, n_symbols: 2, start_prb: 22, second_hop_prb: 2}
    uci: {sr: 1}
    power_db: 6
channel: {profile: TDLC300, doppler_hz: 100, snr_db: 0, n_rx: 2}
