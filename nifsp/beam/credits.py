"""What a job is likely to cost anywhere. Without a credit for that, a beam leaves awkward jobs to last."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from nifsp.beam.guide import Guide
from nifsp.search.bidirectional import Stations

MOST_PARTNERS = 100  # so that the time is linear in the jobs
BEST_SHARE = 0.1  # of the partners: those that fit a job best


def job_credits(stations: Stations, guide: Guide) -> NDArray[np.float64] | float:
    if not guide.misfit:
        return 0.0
    times = stations.instance.times
    credit = guide.idle * (guide.misfit * _misfits(stations) - guide.length * times.mean(axis=1))
    return np.asarray(credit - credit.mean())


@lru_cache(maxsize=1)
def _misfits(stations: Stations) -> NDArray[np.float64]:
    """Each job's misfit per machine with the jobs that best precede it and those that best follow it.

    Under blocking, a job fits behind another if it takes as long on each machine as that one on the next.
    """
    times = stations.instance.times
    step = -(-len(times) // MOST_PARTNERS)
    partners = times[::step]
    best = 1 + int(BEST_SHARE * len(partners))
    total = np.zeros(len(times), np.int64)
    for own, theirs in ((times[:, 1:], partners[:, :-1]), (times[:, :-1], partners[:, 1:])):
        misfits = np.array([abs(own - partner).sum(axis=1) for partner in theirs])
        total += np.sort(misfits, axis=0)[:best].sum(axis=0)
    return np.asarray(total / (best * times.shape[1]))
