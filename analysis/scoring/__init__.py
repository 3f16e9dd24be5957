"""Runs against the best known values, and what follows from their RPDs."""
