# FRB5: NEH with an insertion search after every insertion.
parameters:
  single_pass: false # our reading: an insertion search repeats until a pass changes nothing
