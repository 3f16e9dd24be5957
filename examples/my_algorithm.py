"""An algorithm of one's own: an iterated greedy that removes neighbouring jobs."""

from nifsp import operators


def my_algorithm(instance, rng, budget, removed=4, temperature=0.5):
    """`rng` is a NumPy generator, seeded for this run. A study can set or tune the other two."""
    removed = min(removed, instance.jobs - 1)
    best = current = operators.neh(budget).insertion_search()

    while not budget.spent():
        first = rng.integers(instance.jobs - removed + 1)
        jobs = current.sequence[first : first + removed]

        candidate = current.without(jobs).insertion_search(rng)
        for job in rng.permutation(jobs):
            candidate = candidate.insert(job)
        candidate = candidate.insertion_search(rng)

        # A value is that of the study's objective, in the study's shop.
        if operators.accepts(budget, rng, candidate.value - current.value, temperature):
            current = candidate
        if candidate.value < best.value:
            best = candidate

    return best.sequence


if __name__ == "__main__":
    import nifsp

    print(nifsp.solve("ta051", my_algorithm, time=0.5, parameters={"removed": 3}))
