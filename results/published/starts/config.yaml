name: starts
algorithms: [neh, frb5, ifrb5]
algorithm:
  neh:
    base: neh
    kernel: vector
    parameters: {}
  frb5:
    base: frb5
    kernel: vector
    parameters: {single_pass: false}
  ifrb5:
    base: ifrb5
    kernel: vector
    parameters: {single_pass: false}
tuned: null
instances: ruiz_like
subset: {names: null, sizes: null, nth: null, first: null, spread: null}
scale: paper
seconds: null
work: null
to_completion: true
replicates: 3
seed: 0
workers: null
limits: {grace: 2.0, idle: 10.0, untimed: 3600.0}
reuse: null
