"""One run: its budget, workers and sequences, and the compiled operators that algorithms are built from."""
