"""Remembers which jobs were found at their best position, until the sequence changes."""

from nifsp.arrays import integers
from nifsp.compiled import jit
from nifsp.compiled.struct import Ints, Struct
from nifsp.kernel.candidate import Candidate


class Memo(Struct):
    version: int  # counts the changes to the sequence
    settled_in: Ints  # for each job, the version in which it was last found at its best position
    valued_in: int  # the last version whose value is known
    value: int  # of that version


def new_memo(jobs: int) -> Memo:
    return Memo(version=1, settled_in=integers(jobs))


@jit(inline=True)
def notice_change(memo: Memo, candidate: Candidate) -> None:
    if candidate.changed_to:
        memo.version += 1
        candidate.changed_from, candidate.changed_to = candidate.jobs, 0


@jit(inline=True)
def is_settled(memo: Memo, candidate: Candidate, start: int, size: int) -> bool:
    """Whether the block is one job, known to be at its best position. If so, sets `candidate.value`."""
    if size > 1 or memo.settled_in[candidate.order[start]] != memo.version:
        return False
    candidate.value = memo.value
    return True


@jit(inline=True)
def remember(memo: Memo, candidate: Candidate, start: int, size: int, target: int) -> int:
    """Note a finder's answer, and pass it on."""
    if size == 1 and target == start:
        memo.settled_in[candidate.order[start]] = memo.valued_in = memo.version
        memo.value = candidate.value
    return target
