"""The searches of one solve, one for each worker."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from nifsp.compiled.threads import ONE_THREAD, Threads
from nifsp.search.state import Search, raise_lower_bound

Answer = TypeVar("Answer")


class Workers:
    """The workers learn of each other's sequences only between calls of `each`, so timing decides nothing.

    The exception is a worker that reaches the target or the bound, or meets a fault of a user's rule: it
    stops the others at once.
    """

    def __init__(self, searches: Sequence[Search], threads: Threads = ONE_THREAD) -> None:
        self.searches, self.threads, self.first, self.size = searches, threads, searches[0], len(searches)

    @property
    def stopped(self) -> bool:
        return any(search.meter.stopped for search in self.searches)

    def each(self, task: Callable[[Search, int], Answer]) -> list[Answer]:
        """Call `task` with each search and its number, all at once. Then all go on from the best sequence."""
        if self.size == 1:
            return [task(self.first, 0)]

        def run(worker: int) -> Answer:
            answer = task(search := self.searches[worker], worker)
            if search.is_good_enough or search.meter.interrupted:
                search.meter.stopped = True
                for other in self.searches:
                    other.meter.interrupted = True
            return answer

        answers = self.threads.run(run)
        self.share_best()
        return answers

    def share_best(self) -> None:
        best = min(self.searches, key=lambda search: search.best.value).best
        for search in self.searches:
            if search.best.value > best.value:
                for saved in (search.best, search.current):
                    saved.order[:], saved.value = best.order, best.value

    def raise_lower_bound(self, bound: int) -> None:
        for search in self.searches:
            raise_lower_bound(search, bound)
