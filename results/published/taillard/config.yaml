name: compare
algorithms: [ig_rs, ig_all, vbih, gvns, vbih_ifrb5, ig_iis, viia]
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
    parameters: {single_pass: false, b_min: 1, b_max: 5, temperature: 0.5, d: 5, descent: steps}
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
tuned: null
instances: taillard
subset: {names: null, sizes: null, nth: null, first: null, spread: null}
shop: null
no_idle: null
objective: null
due_factor: null
scale: equivalent
t: [20.0, 40.0, 60.0]
budget_factor: 1.0
speed: 1.0
seconds: null
work: null
effort: null
to_completion: false
stop_at_optimum: true
replicates: 3
seed: 0
workers: null
limits: {grace: 2.0, idle: 10.0, untimed: 3600.0}
reuse: null
