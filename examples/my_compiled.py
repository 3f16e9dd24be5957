"""IG_ALL in a file of one's own, compiled, and so as fast as the built-in one."""

from numba import njit

from nifsp import native, operators


@njit
def iterate(search, removed, block, temperature):
    while native.running(search):
        native.restore_current(search)
        native.remove_random(search, removed, block)
        native.insertion_search(search, True)
        native.put_back(search, block)
        native.insertion_search(search, True)
        native.accept(search, temperature)


def my_compiled(instance, rng, budget, removed=2, block=1, temperature=0.7):
    return native.run(iterate, operators.frb5(budget), removed, block, float(temperature))


if __name__ == "__main__":
    import nifsp

    print(nifsp.solve("ta051", my_compiled, time=0.5))
