# IG_RS, the iterated greedy of Ruiz and Stützle (2007), with the paper's values.
parameters:
  d: 4 # how many jobs one iteration removes
  temperature: 0.4 # T of eq. 10: the higher, the more often a worse sequence is accepted
  single_pass: false # our reading: an insertion search repeats until a pass changes nothing
