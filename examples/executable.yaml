# nifsp run examples/executable.yaml
# Any program can take part. This one is nifsp's own command, so that the example needs no compiler.
# Its start-up counts against it, as any executable's does.
instances: taillard
subset: {names: [ta021, ta051]}
seconds: 1
replicates: 1
limits: {grace: 30}
algorithms: [viia, outside]
algorithm:
  outside:
    command: nifsp solve {instance} --algorithm ig_rs --time {seconds} --seed {seed} --json
    sequence: '"sequence": \[([\d, ]+)\]'
    makespan: '"makespan": (\d+)'
