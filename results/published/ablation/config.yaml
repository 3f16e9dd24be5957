name: ablation
algorithms: [viia, from_neh, fixed_d, fixed_b, no_partial_search, no_ris]
algorithm:
  viia:
    base: viia
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 4, temperature: 3.245, raise_d: always,
      search: ris, vary_d: true, vary_b: true, partial_search: true}
  from_neh:
    base: ig_iis
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 4, temperature: 3.245, raise_d: always,
      search: ris, vary_d: true, vary_b: true, partial_search: true}
  fixed_d:
    base: viia
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 4, temperature: 3.245, raise_d: always,
      search: ris, vary_d: false, vary_b: true, partial_search: true}
  fixed_b:
    base: viia
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 4, temperature: 3.245, raise_d: always,
      search: ris, vary_d: true, vary_b: false, partial_search: true}
  no_partial_search:
    base: viia
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 4, temperature: 3.245, raise_d: always,
      search: ris, vary_d: true, vary_b: true, partial_search: false}
  no_ris:
    base: viia
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 4, temperature: 3.245, raise_d: always,
      search: shuffled, vary_d: true, vary_b: true, partial_search: true}
tuned: results/published/rematch_race
instances: ruiz_like
subset: {names: null, sizes: null, nth: null, first: null, spread: null}
shop: null
no_idle: null
objective: null
due_factor: null
without: []
scale: equivalent
t: [20.0]
budget_factor: 1.0
speed: 1.0
seconds: null
work: null
effort: null
to_completion: false
stop_at_optimum: true
replicates: 2
seed: 0
workers: null
limits: {grace: 2.0, idle: 10.0, untimed: 3600.0}
reuse: null
alpha: 0.05
control: viia
