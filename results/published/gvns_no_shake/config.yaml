name: gvns_no_shake
algorithms: [gvns]
algorithm:
  gvns:
    base: gvns
    kernel: vector
    parameters: {single_pass: false, b_min: 1, b_max: 5, temperature: 0.5, d: 5, descent: steps,
      shake: false}
tuned: null
instances: ruiz_like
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
