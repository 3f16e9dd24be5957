# GVNS (Shen et al., 2019), with the paper's values: it changes over between steps of IG_ALL and of VBIH.
parameters:
  d: 5 # how many jobs a step of IG_ALL removes
  b_min: 1 # the smallest block of a step of VBIH
  b_max: 5 # the largest
  temperature: 0.5 # T of eq. 10: the higher, the more often a worse sequence is accepted
  shake: true # our reading: an outer loop shakes the sequence; false is the change-over alone
  descent: steps # our reading: it changes over at each failed step; with sweeps, after all sizes
  single_pass: false # our reading: an insertion search repeats until a pass changes nothing
