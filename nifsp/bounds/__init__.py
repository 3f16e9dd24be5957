"""Lower bounds: values that no schedule's makespan can be below."""
