# IFRB5: NEH with an insertion search at every fifth job, and on the complete sequence.
parameters:
  single_pass: false # our reading: an insertion search repeats until a pass changes nothing
