"""VBIH, the variable block insertion heuristic (Kizilay et al., 2019)."""

from nifsp.compiled import jit
from nifsp.search.acceptance import IMPROVED, judge
from nifsp.search.local_search import insertion_search, referenced_insertion_search
from nifsp.search.rebuild import reinsert_blocks, remove_blocks
from nifsp.search.state import Search, restore, running


@jit
def vbih(search: Search, b_min: int, b_max: int, temperature: float) -> None:
    b = b_min
    while running(search):
        if not vbih_step(search, b, temperature):
            b = b + 1 if b < b_max else b_min


@jit
def vbih_step(search: Search, b: int, temperature: float) -> bool:
    """Remove a block of b jobs and reinsert it, with a local search after each. True if that improves."""
    restore(search.candidate, search.current)
    remove_blocks(search, count=1, size=b)
    insertion_search(search, shuffled=False)
    reinsert_blocks(search, size=b)
    referenced_insertion_search(search, search.best.order)
    return judge(search, temperature) == IMPROVED
