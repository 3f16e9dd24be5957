name: ten_problems
algorithms: [ig_rs, ig_all, vbih, gvns, vbih_ifrb5, ig_iis, viia, auto]
algorithm:
  ig_rs:
    base: ig_rs
    kernel: vector
    parameters: {single_pass: false, d: 10, temperature: 2.784}
  ig_all:
    base: ig_all
    kernel: vector
    parameters: {single_pass: false, d: 2, temperature: 0.7}
  vbih:
    base: vbih
    kernel: vector
    parameters: {single_pass: false, b_min: 3, b_max: 5, temperature: 0.2437}
  gvns:
    base: gvns
    kernel: vector
    parameters: {single_pass: false, b_min: 1, b_max: 5, temperature: 12.83, d: 1,
      descent: steps, shake: true}
  vbih_ifrb5:
    base: vbih_ifrb5
    kernel: vector
    parameters: {single_pass: false, b_min: 1, b_max: 2, temperature: 10.96}
  ig_iis:
    base: ig_iis
    kernel: vector
    parameters: {single_pass: false, d_max: 1, b_max: 8, temperature: 1.191, raise_d: always,
      search: ris, vary_d: true, vary_b: true, partial_search: true}
  viia:
    base: viia
    kernel: vector
    parameters: {single_pass: false, d_max: 1, b_max: 2, temperature: 10.96, raise_d: always,
      search: ris, vary_d: true, vary_b: true, partial_search: true}
  auto:
    base: auto
    kernel: vector
    parameters: {}
tuned: results/published/ten_problems_race/problems/time-lags
instances: taillard
subset:
  names: null
  sizes: [50x10, 50x20]
  nth: null
  first: null
  spread: null
shop: my_rules.py:cooling
no_idle: null
objective: null
due_factor: null
without: []
data:
  lag: {low: 0, high: 50, per: job, seed: 0}
sources:
  my_rules.py:cooling: |
    """Three rules of a user's own. docs/own-problem.md explains them.

    `order` may hold only some of the jobs. Row k of a shop's answer belongs to the job `order[k]`.
    """

    import numpy as np


    def cooling(order, times, data):
        """Time lags: a job waits at least data.lag[job] between two machines."""
        finish = np.zeros((len(order), times.shape[1]), np.int64)
        for k, job in enumerate(order):
            ready = data.release[job]
            for i in range(times.shape[1]):
                free = finish[k - 1, i] if k else 0
                finish[k, i] = max(ready, free) + times[job, i]
                ready = finish[k, i] + data.lag[job]
        return finish


    def buffers(order, times, data):
        """Limited buffers: data.room[i] jobs can wait behind machine i. A job without a place blocks it."""
        machines = times.shape[1]
        finish = np.zeros((len(order), machines), np.int64)
        leave = np.zeros((len(order), machines), np.int64)
        for k, job in enumerate(order):
            ready = data.release[job]
            for i in range(machines):
                free = leave[k - 1, i] if k else 0
                finish[k, i] = ready = max(ready, free) + times[job, i]
                if i < machines - 1 and k > data.room[i]:  # a place is free once this job leaves the next machine
                    ready = max(ready, leave[k - 1 - data.room[i], i + 1])
                leave[k, i] = ready
        return finish


    def learning(order, times, data):
        """A learning effect: each doubling of a job's position multiplies its times by data.rate."""
        start = np.zeros((len(order), times.shape[1]), np.int64)
        finish = np.zeros((len(order), times.shape[1]), np.int64)
        for k, job in enumerate(order):
            ready, share = data.release[job], data.rate ** np.log2(k + 1)
            for i in range(times.shape[1]):
                start[k, i] = max(ready, finish[k - 1, i] if k else 0)
                finish[k, i] = ready = start[k, i] + round(times[job, i] * share)
        return start, finish


    def early_and_late(order, completions, data):
        """The weighted sum of earliness and tardiness."""
        total = 0
        for k, job in enumerate(order):
            total += data.weight[job] * abs(completions[k] - data.due[job])
        return total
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
