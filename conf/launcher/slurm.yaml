# Dask workers as SLURM jobs. `cluster` holds the arguments of dask_jobqueue.SLURMCluster.
name: slurm
jobs: 4
wait: 86400
cluster:
  cores: 8
  memory: 8GB
  walltime: "24:00:00"
  job_name: nifsp
