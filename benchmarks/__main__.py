"""The solver's speed targets, one after another. Run nothing else meanwhile."""

from benchmarks import cycles, iterations, reinsertion, startup, taillard

for measure in (
    reinsertion.main,
    reinsertion.cliffs,
    iterations.main,
    cycles.main,
    startup.main,
    taillard.main,
):
    measure()
    print(flush=True)
