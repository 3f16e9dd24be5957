"""Lower bounds in NumPy alone. `quick` serves any instance, from the simpler problems in the other files."""
