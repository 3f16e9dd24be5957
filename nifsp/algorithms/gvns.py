"""GVNS, the general variable neighbourhood search (Shen et al., 2019), as docs/algorithms.md reads it."""

from nifsp.algorithms.iterated_greedy import ig_all_step
from nifsp.algorithms.vbih import vbih_step
from nifsp.compiled import jit
from nifsp.kernel.solution import evaluate, move, swap
from nifsp.search.acceptance import tolerates
from nifsp.search.chance import below
from nifsp.search.state import Search, keep_if_best, restore, running, save


@jit
def gvns(search: Search, d: int, b_min: int, b_max: int, temperature: float) -> None:
    candidate, current, anchor = search.candidate, search.current, search.anchor
    by_swap, b = False, b_min
    while running(search):
        restore(candidate, current)
        save(candidate, anchor)
        shake(search, by_swap)

        use_vbih, failures = False, 0
        while failures < 2 and running(search):
            if vbih_step(search, b, temperature) if use_vbih else ig_all_step(search, d, temperature):
                failures = 0
                continue
            if use_vbih:
                b = b + 1 if b < b_max else b_min
            use_vbih, failures = not use_vbih, failures + 1

        increase = current.makespan - anchor.makespan
        by_swap = increase >= 0 and not by_swap
        if not tolerates(search, increase, temperature):
            restore(candidate, anchor)
            save(candidate, current)


@jit(inline=True)
def shake(search: Search, by_swap: bool) -> None:
    """Swap two random jobs of the current sequence, or move one to the place of the other."""
    candidate = search.candidate
    first = below(search.generator, candidate.length)
    second = (first + 1 + below(search.generator, candidate.length - 1)) % candidate.length
    if by_swap:
        swap(candidate, first, second)
    else:
        move(candidate, first, 1, second)
    evaluate(candidate)
    keep_if_best(search)
    save(candidate, search.current)
