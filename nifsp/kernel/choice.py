"""Chooses the kernel for a problem. Only that one is imported and compiled."""

from importlib import import_module

from nifsp.instance import Instance
from nifsp.kernel.candidate import Candidate
from nifsp.remainder import Remainder, whole_of
from nifsp.shops import SHOPS

# The modules that make a kernel from any shop's `step`.
GENERAL_KERNELS = {
    "vector": {"makespan": "batched_makespan", "flowtime": "critical_paths", "tardiness": "critical_paths"},
    "scalar": {"makespan": "heads_and_tails", "flowtime": "sums", "tardiness": "sums"},
}


def empty_candidate(instance: Instance, kernel: str = "vector") -> Candidate:
    """A kernel is a module with `new_candidate(instance)`."""
    whole = whole_of(instance)
    if whole.objective == "tardiness" and int(whole.times.sum()) * sum(whole.whole_weights.tolist()) >= 2**62:
        kernel = "scalar"  # the others bound a move by a shift times a weight, which could overflow
    own = SHOPS[instance.shop].own_kernels if kernel == "vector" else {}
    module = own.get(instance.objective, GENERAL_KERNELS[kernel][instance.objective])
    if not isinstance(instance, Remainder):
        if instance.is_no_idle_makespan:  # its scalar kernel is the paper's critical path method
            from nifsp.kernel.no_idle import new_candidate

            return new_candidate(instance, plain=kernel == "scalar")
        return _from_module(module, instance)
    if module == "no_idle":
        from nifsp.kernel.no_idle.least_delays import candidate_behind_kept

        return candidate_behind_kept(instance)
    from nifsp.kernel.behind_kept import candidate_around

    return candidate_around(_from_module(module, instance.whole), instance)


def _from_module(module: str, instance: Instance) -> Candidate:
    candidate: Candidate = import_module(f"nifsp.kernel.{module}").new_candidate(instance)
    return candidate
