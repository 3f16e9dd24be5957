# `python -m benchmarks.ablation` writes the instances and runs this.
name: ablation
t: 20
budget_factor: 0.01
replicates: 3
algorithms: [auto, no_beam, no_greedy, no_proof, ig_all, viia]
algorithm:
  no_beam: {function: 'ablated.py:ablated', parameters: {without: beam}}
  no_greedy: {function: 'ablated.py:ablated', parameters: {without: greedy}}
  no_proof: {function: 'ablated.py:ablated', parameters: {without: proof}}
