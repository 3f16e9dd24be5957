# VBIH, the variable block insertion heuristic (Kizilay et al., 2019), with the paper's values.
parameters:
  b_min: 2 # the block size at the start, and after b_max
  b_max: 2 # the largest block size; each failure raises it by 1
  temperature: 0.5 # T of eq. 10: the higher, the more often a worse sequence is accepted
  single_pass: false # our reading: an insertion search repeats until a pass changes nothing
