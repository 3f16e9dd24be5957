"""Carries out runs. joblib hands each to a supervisor, which watches a worker process do it.

The search never shares a process with joblib or Dask. So its CPU clock counts nothing else, and a run that
hangs or crashes takes only its own worker down.
"""
