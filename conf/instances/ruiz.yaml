# @package _global_
# The paper's 250 instances: `nifsp instances fetch ruiz` installs them.
instances: ruiz
