"""The solver's speed targets, one after another. Run nothing else meanwhile."""

from benchmarks import cycles, iterations, reinsertion, startup, taillard
from benchmarks.parts import Scale, run_parts


def speed(scale: Scale) -> None:
    for part in (*reinsertion.PARTS, *iterations.PARTS, *cycles.PARTS, *startup.PARTS, *taillard.PARTS):
        part(scale)
        print(flush=True)


PARTS = (speed,)

if __name__ == "__main__":
    run_parts(__doc__, PARTS)
