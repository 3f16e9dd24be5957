"""The vector kernel behind kept jobs, which amount to a least delay for each pair of machines."""

import numpy as np

from nifsp.compiled.calls import address_of
from nifsp.compiled.struct import StructType
from nifsp.kernel.candidate import Candidate, try_each_position
from nifsp.kernel.no_idle import setup
from nifsp.kernel.no_idle.memory import NoIdle
from nifsp.remainder import Remainder, machines_free


def candidate_behind_kept(remainder: Remainder) -> NoIdle:
    candidate, free = setup.new_candidate(remainder.whole, plain=False), machines_free(remainder)
    candidate.jobs, candidate.last_machine_work = remainder.jobs, int(free[0])
    # They stand as the highest delay before chunk 0, and before chunk -1, which a job at position 0 reads.
    before = candidate.tables.before
    before[:2, : remainder.machines - 1] = np.diff(free)
    candidate.tables.before = before[1:]
    # The scalar kernel knows nothing of them.
    candidate.long_block_finder = address_of(try_each_position, StructType(Candidate), int, int)
    return candidate
