# NEH: by falling total time, each job goes to its best position. It has no parameters.
parameters: {}
