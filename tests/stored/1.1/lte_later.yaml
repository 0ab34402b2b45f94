# The later releases' resources in a TDD cell.
carrier: {standard: lte, n_prb: 50, cell_id: 3, tdd: {subframe_assignment: 1, special_subframe: 7}}
users:
  - name: two_ports
    resource: {format: "1a", n_pucch: 0, n_pucch_port1: 2, n_id_pucch: 400}
    uci: {harq_ack: 1}
  - name: selection
    resource: {format: "1b", n_pucch: [40, 42, 44, 46]}
    uci: {harq_ack: 4}
  - name: repeated
    resource: {format: "1a", n_pucch: 80, n_slots: 2, n_pucch_repeated: 82}
    uci: {harq_ack: 1}
  - name: wide
    resource: {format: "4", n_pucch: 6, n_prb: 2, dmrs_cyclic_shift: 3, delta_ss: 5,
               n_id_csh_dmrs: 17, rnti: 70}
    uci: {harq_ack: 64}
  - name: spread
    resource: {format: "5", n_pucch: 9, cdm_index: 1, rnti: 71}
    uci: {harq_ack: 24}
