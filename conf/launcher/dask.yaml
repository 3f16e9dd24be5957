# A running Dask scheduler: give launcher.address=tcp://HOST:8786.
name: dask
