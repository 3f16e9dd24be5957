# This project's own algorithm, which is not in the paper. It has no parameters.
parameters: {}
