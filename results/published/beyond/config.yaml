name: beyond
algorithms: [ig_rs, ig_all, vbih, gvns, vbih_ifrb5, ig_iis, viia, auto]
algorithm:
  ig_rs:
    base: ig_rs
    kernel: vector
    parameters: {single_pass: false, d: 4, temperature: 0.4}
  ig_all:
    base: ig_all
    kernel: vector
    parameters: {single_pass: false, d: 2, temperature: 0.7}
  vbih:
    base: vbih
    kernel: vector
    parameters: {single_pass: false, b_min: 2, b_max: 2, temperature: 0.5}
  gvns:
    base: gvns
    kernel: vector
    parameters: {single_pass: false, b_min: 1, b_max: 5, temperature: 0.5, d: 5}
  vbih_ifrb5:
    base: vbih_ifrb5
    kernel: vector
    parameters: {single_pass: false, b_min: 2, b_max: 2, temperature: 0.5}
  ig_iis:
    base: ig_iis
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 2, temperature: 0.7, raise_d: always,
      search: ris}
  viia:
    base: viia
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 2, temperature: 0.7, raise_d: always,
      search: ris}
  auto:
    base: auto
    kernel: vector
    parameters: {}
tuned: null
instances: ruiz_like
subset: {names: null, sizes: null, nth: null, first: null, spread: null}
scale: fast
t: [20.0]
budget_factor: 0.002
seconds: null
work: null
to_completion: false
replicates: 5
seed: 0
workers: null
limits: {grace: 2.0, idle: 10.0, untimed: 3600.0}
reuse: results/compare-fast
