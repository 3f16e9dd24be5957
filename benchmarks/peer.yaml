# EMILI (Pagnozzi and Stützle) beside our solver. `python -m benchmarks.peer` runs this; docs/speed.md says
# what the program on the PATH has to print.
name: peer
instances: ruiz_like
subset: {sizes: [50x10, 50x50, 100x20, 200x30, 300x40, 500x10, 500x50], first: 1}
seconds: 10
replicates: 2
algorithms: [emili_ig_all, emili_tuned, ig_all, auto]
algorithm:
  emili_ig_all:
    command: >-
      emili {instance} NIPFSP_MS ils first neh locmin ntainsert true igls 2 first random locmin ntainsert
      rsacc 0.7 -it {whole_seconds} rnds {seed} ps
    sequence: '^solution : \{ ([\d, ]+) \}'
    makespan: '^objective function value : (\d+)'
  emili_tuned:
    command: >-
      emili {instance} NIPFSP_MS ils ils first nrz2 locmin ntainsert maxstep 150 niig 8
      pmetro 3.8648 0.6922 0.014 137 true igls 5 first random locmin ntainsert
      pmetro 3.5859 0.0764 0.076 336 -it {whole_seconds} rnds {seed} ps
    sequence: '^solution : \{ ([\d, ]+) \}'
    makespan: '^objective function value : (\d+)'
