"""The paper's algorithms on lists, pricing every position by simulation. Only the random draws are shared."""

import itertools
import math
from functools import cache

from tests.reference import simulated_makespan, simulated_value

WORD = 2**64


class Plain:
    def __init__(self, times, seed, work=math.inf, single_pass=False):
        self.times, self.state, self.left, self.single_pass = times, seed, work, single_pass
        self.jobs, self.stopped, self.best = len(times), False, None
        self.effort, self.costs = 0, {}
        self.sizes = []  # VIIA's (b, d, improved) in each iteration
        self.unit = sum(map(sum, times)) / (self.jobs * len(times[0]))

    @classmethod
    def on(cls, instance, **options):
        """For the instance's own shop and objective."""
        plain, value = (
            cls(instance.times.tolist(), **options),
            cache(lambda order: simulated_value(instance, order)),
        )
        plain.cost = lambda order: value(tuple(order))
        plain.unit = instance.objective_rule.temperature_unit(instance.job_data, [0] * instance.machines)
        return plain

    def bits(self):
        z = self.state = (self.state + 0x9E3779B97F4A7C15) % WORD
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % WORD
        z = (z ^ z >> 27) * 0x94D049BB133111EB % WORD
        return z ^ z >> 31

    def below(self, count):
        return (self.bits() >> 32) * count >> 32

    def cost(self, order):
        if (key := tuple(order)) not in self.costs:
            self.costs[key] = simulated_makespan(self.times, key)
        return self.costs[key]

    def spend(self, length):
        self.stopped, self.left = self.left <= 0, self.left - 1
        self.effort += 0 if self.stopped else length
        return not self.stopped

    def placed(self, order, block):
        options = [order[:at] + block + order[at:] for at in range(len(order) + 1)]
        return min(reversed(options), key=self.cost)

    def insert(self, order, block):
        self.spend(len(order + block))
        return self.placed(order, block)

    def retry(self, order, job):
        moved = self.placed([other for other in order if other != job], [job])
        return moved if self.cost(moved) < self.cost(order) else order

    def shuffled(self, jobs):
        jobs = list(jobs)
        for at in range(len(jobs) - 1, 0, -1):
            other = self.below(at + 1)
            jobs[at], jobs[other] = jobs[other], jobs[at]
        return jobs

    def search(self, order, shuffled=False):
        while True:
            before = order
            for job in self.shuffled(before) if shuffled else before:
                if not self.spend(len(order)):
                    return order
                order = self.retry(order, job)
            if order == before or self.single_pass:
                return order

    def ris(self, order):
        tried = failures = 0
        while failures < self.jobs and self.spend(len(order)):
            before, order = order, self.retry(order, self.best[tried % self.jobs])
            tried, failures = tried + 1, failures + 1 if order == before else 0
        return order

    def note(self, order):
        if self.best is None or self.cost(order) < self.cost(self.best):
            self.best = order
        return order

    def start(self, search_every=None):
        order = []
        for job in sorted(range(self.jobs), key=lambda job: -sum(self.times[job])):
            order = self.insert(order, [job])
            if search_every and (len(order) % search_every == 0 or len(order) == self.jobs):
                order = self.search(order)
        return self.note(order)

    def accepts(self, candidate, current, temperature):
        increase = self.cost(candidate) - self.cost(current)
        heat = temperature * self.unit / 10
        return increase <= 0 or (heat > 0 and (self.bits() >> 11) / 2**53 < math.exp(-increase / heat))

    def step(self, current, count, size, temperature, partial, final):
        """Returns the next current sequence, whether it is better, and whether the candidate was taken."""
        order, blocks = current, []
        while len(blocks) < count and len(order) > 1:
            length = min(size, len(order) - 1)
            at = self.below(len(order) - length + 1)
            blocks.append(order[at : at + length])
            order = order[:at] + order[at + length :]
        if partial:
            order = self.search(order, shuffled=partial == "shuffled")
        for block in blocks:
            order = self.insert(order, block)
        order = self.note(self.ris(order) if final == "ris" else self.search(order, shuffled=True))
        taken = self.accepts(order, current, temperature)
        return order if taken else current, self.cost(order) < self.cost(current), taken

    def neh(self):
        self.start()

    def frb5(self):
        self.start(1)

    def ifrb5(self):
        self.start(5)

    def ig_rs(self, d=4, temperature=0.4):
        current = self.note(self.search(self.start(), shuffled=True))
        while not self.stopped:
            current, *_ = self.step(current, d, 1, temperature, None, "shuffled")

    def ig_all(self, d=2, temperature=0.7):
        current = self.start(1)
        while not self.stopped:
            current, *_ = self.step(current, d, 1, temperature, "shuffled", "shuffled")

    def vbih(self, b_min=2, b_max=2, temperature=0.5, search_every=1):
        current, b = self.start(search_every), b_min
        while not self.stopped:
            current, better, _ = self.step(current, 1, b, temperature, "in order", "ris")
            b = b if better else b_min if b == b_max else b + 1

    def vbih_ifrb5(self, **parameters):
        self.vbih(search_every=5, **parameters)

    def gvns(self, d=5, b_min=1, b_max=5, temperature=0.5, descent="steps", shake=True):
        if not shake:
            return self.change_over(d, b_min, b_max, temperature, descent)
        outer, b, shake = self.start(1), b_min, "insert"
        while not self.stopped:
            current, first = list(outer), self.below(self.jobs)
            second = (first + 1 + self.below(self.jobs - 1)) % self.jobs
            if shake == "swap":
                current[first], current[second] = current[second], current[first]
            else:
                current.insert(second, current.pop(first))
            self.note(current)
            inner, failed = "ig_all", set()
            if descent == "sweeps":
                current = self.sweeps(current, d, b_min, b_max, temperature)
            while descent == "steps" and len(failed) < 2 and not self.stopped:
                if inner == "ig_all":
                    current, better, _ = self.step(current, d, 1, temperature, "shuffled", "shuffled")
                else:
                    current, better, _ = self.step(current, 1, b, temperature, "in order", "ris")
                    b = b if better else b_min if b == b_max else b + 1
                failed = set() if better else failed | {inner}
                inner = inner if better else {"ig_all": "vbih", "vbih": "ig_all"}[inner]
            shake = "swap" if shake == "insert" and self.cost(current) >= self.cost(outer) else "insert"
            outer = current if self.accepts(current, outer, temperature) else outer

    def change_over(self, d, b_min, b_max, temperature, descent):
        current, sizes = self.start(1), itertools.cycle(range(b_min, b_max + 1))
        while not self.stopped:
            if descent == "sweeps":
                current = self.sweeps(current, d, b_min, b_max, temperature)
                continue
            for step in (
                (d, 1, temperature, "shuffled", "shuffled"),
                (1, next(sizes), temperature, "in order", "ris"),
            ):
                better = True
                while better and not self.stopped:
                    current, better, _ = self.step(current, *step)

    def sweeps(self, current, d_max, b_min, b_max, temperature):
        ig_all = [(d, 1, temperature, "shuffled", "shuffled") for d in range(1, d_max + 1)]
        vbih = [(1, b, temperature, "in order", "ris") for b in range(b_min, b_max + 1)]
        to_sweep = [ig_all, vbih]
        while to_sweep and not self.stopped:
            before, steps = current, to_sweep.pop(0)
            to_try = steps
            while to_try and not self.stopped:
                current, better, _ = self.step(current, *to_try[0])
                to_try = steps if better else to_try[1:]
            if self.cost(current) < self.cost(before):
                to_sweep = [ig_all, vbih]
        return current

    def viia(
        self,
        d_max=3,
        b_max=2,
        temperature=0.7,
        raise_d="always",
        search="ris",
        search_every=5,
        vary_d=True,
        vary_b=True,
        partial_search=True,
    ):
        path = [(b, d) for b in range(1, b_max + 1) for d in range(1, d_max + 1)]
        path = [(b, d) for b, d in path if (vary_b or b == b_max) and (vary_d or d == d_max)]
        current, at = self.start(search_every), 0
        while not self.stopped:
            b, d = path[at % len(path)]
            current, better, taken = self.step(
                current, d, b, temperature, partial_search and "in order", search
            )
            self.sizes.append((b, d, better))
            at += not better and (taken or raise_d == "always")

    def viia_learn(self, d_max=3, b_max=4, exploration=0.2):
        arms = [range(1, d_max + 1), range(1, b_max + 1), [0.35, 0.7, 1.4, 2.8, 5.6]]
        earned, current = [dict.fromkeys(bandit, 0) for bandit in arms], self.start(5)

        def choose(bandit):
            drawn = list(bandit)[self.below(len(bandit))]
            return (
                drawn if (self.bits() >> 11) / 2**53 < exploration else max([drawn, *bandit], key=bandit.get)
            )

        while not self.stopped:
            chosen, work = [choose(bandit) for bandit in earned], self.left
            passed, best = [self.cost(current)], self.cost(self.best)
            while len(passed) <= 6 and not self.stopped:
                current, *_ = self.step(current, *chosen, "in order", "ris")
                passed.append(self.cost(current))
            gain = 0.3 * (passed[0] - min(passed)) + (1 - 0.3) * (best - self.cost(self.best))
            for bandit, arm in zip(earned, chosen, strict=True):
                bandit[arm] += 0.1 * (gain / max(1, work - self.left) - bandit[arm])

    def ig_iis(self, **parameters):
        self.viia(search_every=None, **parameters)
