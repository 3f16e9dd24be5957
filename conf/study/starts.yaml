# @package _global_
# The three starts on quality and CPU time. They draw no random numbers: replicates only steady the times.
name: starts
algorithms: [neh, frb5, ifrb5]
to_completion: true
replicates: 3
