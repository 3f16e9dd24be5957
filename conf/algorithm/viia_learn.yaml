# VIIA that learns its choices during a run. It is not in the paper, and these values were not tuned.
parameters:
  d_max: 3 # the most blocks that it may choose
  b_max: 4 # the largest block size that it may choose
  lowest_temperature: 0.35 # of the five that it chooses from
  highest_temperature: 5.6 # of those five
  exploration: 0.2 # the share of random choices; at 1 it learns nothing
  single_pass: false # our reading: an insertion search repeats until a pass changes nothing
