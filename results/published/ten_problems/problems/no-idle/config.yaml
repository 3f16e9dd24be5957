name: ten_problems
algorithms: [ig_rs, ig_all, vbih, gvns, vbih_ifrb5, ig_iis, viia, auto]
algorithm:
  ig_rs:
    base: ig_rs
    kernel: vector
    parameters: {single_pass: false, d: 8, temperature: 0.4062}
  ig_all:
    base: ig_all
    kernel: vector
    parameters: {single_pass: false, d: 2, temperature: 3.33}
  vbih:
    base: vbih
    kernel: vector
    parameters: {single_pass: false, b_min: 1, b_max: 4, temperature: 0.6323}
  gvns:
    base: gvns
    kernel: vector
    parameters: {single_pass: false, b_min: 1, b_max: 1, temperature: 1.228, d: 1,
      descent: steps, shake: true}
  vbih_ifrb5:
    base: vbih_ifrb5
    kernel: vector
    parameters: {single_pass: false, b_min: 4, b_max: 5, temperature: 2.433}
  ig_iis:
    base: ig_iis
    kernel: vector
    parameters: {single_pass: false, d_max: 1, b_max: 11, temperature: 1.624, raise_d: always,
      search: ris, vary_d: true, vary_b: true, partial_search: true}
  viia:
    base: viia
    kernel: vector
    parameters: {single_pass: false, d_max: 1, b_max: 21, temperature: 2.038, raise_d: always,
      search: ris, vary_d: true, vary_b: true, partial_search: true}
  auto:
    base: auto
    kernel: vector
    parameters: {}
tuned: results/published/ten_problems_race/problems/no-idle
instances: taillard
subset:
  names: null
  sizes: [50x20, 100x20, 200x20]
  nth: null
  first: null
  spread: null
shop: no-idle
no_idle: null
objective: null
due_factor: null
without: []
scale: custom
speed: null
seconds: [0.3]
work: null
effort: null
to_completion: false
stop_at_optimum: true
replicates: 3
seed: 0
workers: null
limits: {grace: 2.0, idle: 10.0, untimed: 3600.0}
reuse: null
alpha: 0.05
