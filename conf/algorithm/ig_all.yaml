# IG_ALL (Dubois-Lacoste et al., 2017), with the paper's values: it also searches the partial sequence.
parameters:
  d: 2 # how many jobs one iteration removes
  temperature: 0.7 # T of eq. 10: the higher, the more often a worse sequence is accepted
  single_pass: false # our reading: an insertion search repeats until a pass changes nothing
