"""Slow, plain calculations that share nothing with the package."""

from itertools import permutations


def simulated_makespan(times, sequence):
    """Run the ordinary flow shop machine by machine, then close each machine's gaps to the right."""
    released = dict.fromkeys(sequence, 0)
    clock = 0
    for machine in range(len(times[0])):
        clock = 0
        for job in sequence:
            clock = max(clock, released[job]) + int(times[job][machine])
        end = clock
        for job in reversed(sequence):
            released[job] = end
            end -= int(times[job][machine])
    return clock


def brute_force_optimum(times):
    return min(simulated_makespan(times, order) for order in permutations(range(len(times))))
