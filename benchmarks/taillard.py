"""What VIIA and auto reach in 2 s on the first Taillard instance of each size."""

from statistics import mean

import nifsp
from benchmarks.measure import verdict
from benchmarks.parts import Scale, run_parts

SECONDS = 2
# The invasive weed optimisation of Zhou, Chen and Zhou (2014), as anitaagardi/production-optimization-DBMEA
# quotes it; and the better of two 5 s runs of a native iterated greedy.
REFERENCES = {
    "ta001": (1389, 1380),
    "ta011": (2207, 2188),
    "ta021": (3226, 3203),
    "ta031": (3020, 3014),
    "ta041": (3465, 3422),
    "ta051": (5475, 5364),
    "ta061": (5839, 5833),
    "ta071": (6815, 6715),
    "ta081": (9405, 9316),
    "ta091": (11783, 11613),
    "ta101": (15217, 14826),
    "ta111": (30730, 29655),
}


def makespans(scale: Scale) -> None:
    print("| instance | IWO | native search | VIIA | auto |\n" + "|---" * 5 + "|")
    above_published, deviations = 0, []
    for instance in scale.instances(map(nifsp.load, REFERENCES)):
        published, native = REFERENCES[instance.name]
        viia, auto = (
            nifsp.solve(instance, algorithm, time=scale.factor * SECONDS) for algorithm in ("viia", "auto")
        )
        proof = f" (proven in {auto.cpu_seconds:.2f} s)" if auto.proven_optimal else ""
        print(f"| {instance.name} | {published} | {native} | {viia.makespan} | {auto.makespan}{proof} |")
        above_published += viia.makespan > published
        deviations.append(100 * (viia.makespan / native - 1))
    verdict("Instances on which VIIA is above IWO", above_published, 0, at_least=False)
    verdict("VIIA above the native search, on average", mean(deviations), 0.3, at_least=False, unit="%")


PARTS = (makespans,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
