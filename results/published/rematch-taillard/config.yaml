name: rematch
algorithms: [ig_rs, ig_all, vbih, gvns, vbih_ifrb5, ig_iis, viia]
algorithm:
  ig_rs:
    base: ig_rs
    kernel: vector
    parameters: {single_pass: false, d: 10, temperature: 4.105}
  ig_all:
    base: ig_all
    kernel: vector
    parameters: {single_pass: false, d: 3, temperature: 7.048}
  vbih:
    base: vbih
    kernel: vector
    parameters: {single_pass: false, b_min: 3, b_max: 16, temperature: 4.767}
  gvns:
    base: gvns
    kernel: vector
    parameters: {single_pass: false, b_min: 1, b_max: 22, temperature: 5.219, d: 1,
      descent: steps, shake: true}
  vbih_ifrb5:
    base: vbih_ifrb5
    kernel: vector
    parameters: {single_pass: false, b_min: 1, b_max: 15, temperature: 4.582}
  ig_iis:
    base: ig_iis
    kernel: vector
    parameters: {single_pass: false, d_max: 1, b_max: 4, temperature: 4.079, raise_d: always,
      search: ris}
  viia:
    base: viia
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 4, temperature: 3.245, raise_d: always,
      search: ris}
tuned: results/rematch_race-equivalent
instances: taillard
subset: {names: null, sizes: null, nth: null, first: null, spread: null}
shop: null
no_idle: null
objective: null
due_factor: null
scale: equivalent
t: [20.0, 60.0]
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
