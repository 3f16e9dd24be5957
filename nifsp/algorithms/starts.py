"""The constructive heuristics. Each adds the jobs that the candidate lacks: all, unless a plan was given.

When the budget ends, `place_last` alone adds the remaining jobs.
"""

from nifsp.compiled import jit
from nifsp.kernel.candidate import append
from nifsp.search.local_search import insertion_search
from nifsp.search.rebuild import place_last
from nifsp.search.state import Search, good_enough, keep_if_best, running, save


@jit
def neh(search: Search) -> None:
    """Nawaz, Enscore and Ham (1983): by falling total time, each job goes to its best position."""
    for rank in range(search.candidate.length, search.candidate.jobs):
        insert_next(search, rank)
    adopt_start(search)


@jit
def neh_and_search(search: Search) -> None:
    """NEH followed by an insertion search: the start of IG_RS."""
    neh(search)
    insertion_search(search, shuffled=True)
    adopt_start(search)


@jit
def frb5(search: Search) -> None:
    """NEH with an insertion search after every insertion."""
    for rank in range(search.candidate.length, search.candidate.jobs):
        insert_next(search, rank)
        insertion_search(search, shuffled=False)
    adopt_start(search)


@jit
def ifrb5(search: Search) -> None:
    """NEH with an insertion search at every fifth job, and on the complete sequence."""
    candidate = search.candidate
    for rank in range(candidate.length, candidate.jobs):
        insert_next(search, rank)
        if candidate.length % 5 == 0 or candidate.length == candidate.jobs:
            insertion_search(search, shuffled=False)
    adopt_start(search)


@jit(inline=True)
def insert_next(search: Search, rank: int) -> None:
    append(search.candidate, search.priority[rank])
    place_last(search, 1)


@jit(inline=True)
def adopt_start(search: Search) -> None:
    search.cut_in_construction = not running(search) and not good_enough(search)
    save(search.candidate, search.current)
    keep_if_best(search)
