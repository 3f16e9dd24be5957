name: readings
algorithms: [ig_rs, ig_all, vbih, gvns, vbih_ifrb5, ig_iis, viia, ig_rs_1pass, ig_all_1pass,
  vbih_1pass, gvns_1pass, vbih_ifrb5_1pass, ig_iis_1pass, viia_1pass, ig_iis_on_accept,
  viia_on_accept, ig_iis_shuffled, viia_tuned]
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
  ig_rs_1pass:
    base: ig_rs
    kernel: vector
    parameters: {single_pass: true, d: 4, temperature: 0.4}
  ig_all_1pass:
    base: ig_all
    kernel: vector
    parameters: {single_pass: true, d: 2, temperature: 0.7}
  vbih_1pass:
    base: vbih
    kernel: vector
    parameters: {single_pass: true, b_min: 2, b_max: 2, temperature: 0.5}
  gvns_1pass:
    base: gvns
    kernel: vector
    parameters: {single_pass: true, b_min: 1, b_max: 5, temperature: 0.5, d: 5, descent: steps}
  vbih_ifrb5_1pass:
    base: vbih_ifrb5
    kernel: vector
    parameters: {single_pass: true, b_min: 2, b_max: 2, temperature: 0.5}
  ig_iis_1pass:
    base: ig_iis
    kernel: vector
    parameters: {single_pass: true, d_max: 3, b_max: 2, temperature: 0.7, raise_d: always,
      search: ris}
  viia_1pass:
    base: viia
    kernel: vector
    parameters: {single_pass: true, d_max: 3, b_max: 2, temperature: 0.7, raise_d: always,
      search: ris}
  ig_iis_on_accept:
    base: ig_iis
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 2, temperature: 0.7, raise_d: on_accept,
      search: ris}
  viia_on_accept:
    base: viia
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 2, temperature: 0.7, raise_d: on_accept,
      search: ris}
  ig_iis_shuffled:
    base: ig_iis
    kernel: vector
    parameters: {single_pass: false, d_max: 3, b_max: 2, temperature: 0.7, raise_d: always,
      search: shuffled}
  viia_tuned:
    base: viia
    kernel: vector
    parameters: {single_pass: false, d_max: 5, b_max: 2, temperature: 0.7, raise_d: always,
      search: ris}
tuned: null
instances: ruiz_like
subset: {names: null, sizes: null, nth: null, first: 1, spread: 25}
shop: null
no_idle: null
objective: null
due_factor: null
scale: equivalent
t: [20.0]
budget_factor: 1.0
speed: 1.0
seconds: null
work: null
effort: null
to_completion: false
stop_at_optimum: true
replicates: 5
seed: 0
workers: null
limits: {grace: 2.0, idle: 10.0, untimed: 3600.0}
reuse: rest
