name: ten_problems_race
algorithms: [ig_rs, ig_all, vbih, gvns, vbih_ifrb5, ig_iis, viia]
algorithm:
  ig_rs:
    base: ig_rs
    kernel: vector
    parameters: {single_pass: false, d: 4, temperature: 0.4}
    space:
      d: {low: 1, high: 24, log: true}
      temperature: {low: 0.1, high: 50, log: true}
  ig_all:
    base: ig_all
    kernel: vector
    parameters: {single_pass: false, d: 2, temperature: 0.7}
    space:
      d: {low: 1, high: 24, log: true}
      temperature: {low: 0.1, high: 50, log: true}
  vbih:
    base: vbih
    kernel: vector
    parameters: {single_pass: false, b_min: 2, b_max: 2, temperature: 0.5}
    space:
      b_min: {low: 1, high: 24, log: true}
      b_max: {low: 1, high: 24, log: true}
      temperature: {low: 0.1, high: 50, log: true}
  gvns:
    base: gvns
    kernel: vector
    parameters: {single_pass: false, b_min: 1, b_max: 5, temperature: 0.5, d: 5, descent: steps,
      shake: true}
    space:
      d: {low: 1, high: 24, log: true}
      b_min: {low: 1, high: 24, log: true}
      b_max: {low: 1, high: 24, log: true}
      temperature: {low: 0.1, high: 50, log: true}
  vbih_ifrb5:
    base: vbih_ifrb5
    kernel: vector
    parameters: {single_pass: false, b_min: 2, b_max: 2, temperature: 0.5}
    space:
      b_min: {low: 1, high: 24, log: true}
      b_max: {low: 1, high: 24, log: true}
      temperature: {low: 0.1, high: 50, log: true}
  ig_iis:
    base: ig_iis
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 2, temperature: 0.7, raise_d: always,
      search: ris, vary_d: true, vary_b: true, partial_search: true}
    space:
      d_max: {low: 1, high: 24, log: true}
      b_max: {low: 1, high: 24, log: true}
      temperature: {low: 0.1, high: 50, log: true}
  viia:
    base: viia
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 2, temperature: 0.7, raise_d: always,
      search: ris, vary_d: true, vary_b: true, partial_search: true}
    space:
      d_max: {low: 1, high: 24, log: true}
      b_max: {low: 1, high: 24, log: true}
      temperature: {low: 0.1, high: 50, log: true}
tuner: race
race: {runs: 300, held_out: 0.33, candidates: 8}
tuned: null
instances: ruiz_like_tuning
subset:
  names: null
  sizes: [50x10, 50x20]
  nth: null
  first: null
  spread: null
shop: regular
no_idle: null
objective: flowtime
due_factor: null
without: []
scale: custom
speed: null
seconds: [0.3]
work: null
effort: null
to_completion: false
stop_at_optimum: false
replicates: 1
seed: 0
workers: null
limits: {grace: 2.0, idle: 10.0, untimed: 3600.0}
reuse: null
alpha: 0.05
