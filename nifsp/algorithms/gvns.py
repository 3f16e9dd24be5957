"""GVNS, the general variable neighbourhood search (Shen et al., 2019), as docs/algorithms.md reads it."""

from nifsp.algorithms.iterated_greedy import ig_all_step
from nifsp.algorithms.vbih import vbih_step
from nifsp.compiled import jit
from nifsp.kernel.candidate import evaluate, move, swap
from nifsp.search.acceptance import tolerates
from nifsp.search.rng import below
from nifsp.search.state import Search, keep_if_best, restore, running, save


@jit
def gvns(
    search: Search, d: int, b_min: int, b_max: int, temperature: float, by_sweeps: bool, shakes: bool
) -> None:
    candidate, current, anchor = search.candidate, search.current, search.anchor
    by_swap, b = False, b_min
    while running(search):
        if shakes:
            restore(candidate, current)
            save(candidate, anchor)
            shake(search, by_swap)

        if by_sweeps:
            descend_by_sweeps(search, d, b_min, b_max, temperature)
        else:
            b = descend_by_steps(search, d, b, b_min, b_max, temperature, endless=not shakes)

        if shakes:
            increase = current.value - anchor.value
            by_swap = increase >= 0 and not by_swap
            if not tolerates(search, increase, temperature):
                restore(candidate, anchor)
                save(candidate, current)


@jit(inline=True)
def descend_by_steps(
    search: Search, d: int, b: int, b_min: int, b_max: int, temperature: float, endless: bool
) -> int:
    """Switch between IG_ALL and VBIH at each failed step. Returns the next b.

    Unless `endless`, the descent ends when both have failed in a row.
    """
    use_vbih, failures = False, 0
    while (endless or failures < 2) and running(search):
        if vbih_step(search, b, temperature) if use_vbih else ig_all_step(search, d, temperature):
            failures = 0
            continue
        if use_vbih:
            b = b + 1 if b < b_max else b_min
        use_vbih, failures = not use_vbih, failures + 1
    return b


@jit(inline=True)
def descend_by_sweeps(search: Search, d_max: int, b_min: int, b_max: int, temperature: float) -> None:
    """Each kind of step goes through all its sizes, and begins them again when it improves.

    A sweep that gains is followed by one of IG_ALL. The descent ends when a sweep of VBIH gains nothing.
    """
    use_vbih = False
    while running(search):
        before = search.current.value
        smallest, largest = (b_min, b_max) if use_vbih else (1, d_max)
        size = smallest
        while size <= largest and running(search):
            improved = (
                vbih_step(search, size, temperature) if use_vbih else ig_all_step(search, size, temperature)
            )
            size = smallest if improved else size + 1
        gained = search.current.value < before
        if use_vbih and not gained:
            return
        use_vbih = not gained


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
