"""VIIA, the variable-block internal iteration algorithm: Algorithm 2 of Li and Li (2022).

VIIA starts from IFRB5. IG_IIS is the same loop, started from NEH.
"""

from nifsp.compiled import jit
from nifsp.search.acceptance import ACCEPTED, IMPROVED, judge
from nifsp.search.local_search import insertion_search, referenced_insertion_search
from nifsp.search.rebuild import reinsert_blocks, remove_blocks
from nifsp.search.state import Search, restore, running


@jit
def viia(
    search: Search,
    d_min: int,
    d_max: int,
    b_min: int,
    b_max: int,
    temperature: float,
    raise_d_always: bool,
    use_ris: bool,
    partial_search: bool,
) -> None:
    d, b = d_min, b_min
    while running(search):
        outcome = viia_step(search, d, b, temperature, use_ris, partial_search)
        if outcome == ACCEPTED or (outcome != IMPROVED and raise_d_always):
            d += 1
        if d > d_max:
            d, b = d_min, b + 1
        if b > b_max:
            b = b_min


@jit(inline=True)
def viia_step(search: Search, d: int, b: int, temperature: float, use_ris: bool, partial_search: bool) -> int:
    """One iteration, which removes and reinserts d blocks of b jobs. Returns the outcome of `judge`."""
    restore(search.candidate, search.current)
    remove_blocks(search, count=d, size=b)
    if partial_search:
        insertion_search(search, shuffled=False)
    reinsert_blocks(search, size=b)
    if use_ris:
        referenced_insertion_search(search, search.best.order)
    else:
        insertion_search(search, shuffled=True)
    return judge(search, temperature)
