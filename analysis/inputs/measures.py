"""What a heading such as "GA avg RPD", "time_SA" or "Run 3" says that its column holds."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from itertools import product

from analysis.inputs.headings import WORDS, consists_of, is_headed, mentions, role_of
from nifsp.objectives import OBJECTIVES

RPD, TIME, COUNT, MEAN, BEST = "rpd", "time", "count", "mean", "best"
KINDS = {
    "statistic": ("spread", "total", MEAN, BEST),
    "quantity": (*OBJECTIVES, "value", RPD, TIME, COUNT),
    "unit": ("unit",),
}
MOST_WORDS = 5  # of a phrase
# Where words meet with no gap: "bestMakespan", "avgGA", "GAbest".
_JOINT = re.compile(
    r"(?<=[A-Za-z][a-z]{2})(?=[A-Z][a-z]{2}|[A-Z]{2}|Ms)|(?<=[^\W_]{2})(?=(?i:avg|mean|best|std)$)"
)


@dataclass(frozen=True)
class Measure:
    """What a heading says of its column. `stem` is the rest of it: an algorithm's name, or nothing."""

    stem: str
    quantity: str | None = None
    statistic: str | None = None
    replicate: str | None = None

    @property
    def noun(self) -> str:
        return f"result of {self.stem}" if self.stem else self.quantity or "result"

    def is_result(self, *objectives: str | None) -> bool:
        return self.quantity in (None, "value", RPD, *objectives) and self.statistic in (None, MEAN, BEST)


Measures = dict[str, Measure]


def measures_of(headings: Collection[str]) -> Measures:
    """The `Measure` of each heading. An ambiguous word is a measure only if other headings bear that out."""
    measures = {heading: _measure(heading.strip(), doubtful=True) for heading in headings}
    measures |= _glued_statistics(measures)
    uses = Counter(each.stem for each in measures.values())
    shared = len({replace(each, stem="") for each in measures.values() if each.stem}) == 1 and len(uses) > 1
    has_means = any(each.stem and each.statistic == MEAN for each in measures.values())
    for heading, each in measures.items():
        clock = re.fullmatch(r"(.+?)(?:[\s_][tT])?[\s_(\[]+(?:s|secs?|seconds|ms)[)\]]?", heading)
        if clock and clock[1] in headings and not each.quantity:  # beside "GA", "GA (ms)" is its time
            measures[heading] = Measure(clock[1], TIME)
        elif each.stem and uses[each.stem] == 1 and not shared and not (has_means and each.statistic):
            measures[heading] = _measure(heading.strip(), doubtful=False)
    return measures


def _glued_statistics(measures: Measures) -> Measures:
    """Reads pairs such as "Amin" and "Aavg" as the best and the mean of A. Alone, "Amin" is a name."""
    found: dict[str, dict[str, str]] = defaultdict(dict)
    for role in KINDS["statistic"]:
        for word, heading in product(WORDS.spellings[role], measures):
            for rest in re.findall(rf"(?i)^{word}(\w+)$|^(.*\w){word}$", heading):
                found["".join(rest)][heading] = role
    return {
        heading: replace(_measure(rest, doubtful=False), statistic=role)
        for rest, roles in found.items()
        for heading, role in roles.items()
        if {MEAN, BEST} <= {*roles.values()} and measures[heading] == Measure(heading.strip())
    }


def stem_of(heading: str) -> str:
    return measures_of([heading])[heading].stem


def preferred(measures: Measures, rpd: bool | None, statistics: Sequence[str] = (MEAN, BEST)) -> Measures:
    """For each stem the best source of results, like with like: values before RPDs, single runs first."""
    measures = _of_one_kind(measures, lambda each: each.quantity == RPD, (bool(rpd), not rpd))
    measures = _of_one_kind(measures, lambda each: each.statistic, (None, *statistics))
    first: dict[tuple[str, str | None], str] = {}
    for name in sorted(measures, key=lambda name: measures[name].quantity in ("value", None)):
        first.setdefault((measures[name].stem, measures[name].replicate), name)
    return {name: each for name, each in measures.items() if name in first.values()}


def _of_one_kind(measures: Measures, kind: Callable[[Measure], object], order: Sequence[object]) -> Measures:
    """The measures of the first kind in `order` that all stems have. A stem that states none fits any."""
    offered = defaultdict(set)
    for each in measures.values():
        offered[each.stem].add(kind(each))
    common = [one for one in order if all(one in kinds or not any(kinds) for kinds in offered.values())]
    taken = {stem: next(one for one in (*common, *order) if one in kinds) for stem, kinds in offered.items()}
    return {name: each for name, each in measures.items() if kind(each) == taken[each.stem]}


def _measure(heading: str, doubtful: bool) -> Measure:
    lead = re.sub(r"(?i)[ _](in|of|over|vs)[ _.].*", "", heading)
    if consists_of(lead, "comparison", beside=[MEAN]) or is_headed(heading, "counter"):
        return Measure("", COUNT)
    words = list(re.finditer(r"[^\W_]+", _JOINT.sub("\0", heading)))
    found: dict[str, str] = {}
    for from_end in (True, False):
        while count := _take([word[0] for word in words], from_end, doubtful, found):
            words = words[:-count] if from_end else words[count:]
    stem = words[0].string[words[0].start() : words[-1].end()].replace("\0", "") if words else ""
    found.pop("unit", None)
    stem = stem + ")" * (stem.count("(") - stem.count(")")) if found else heading
    if mentions(stem, TIME) or heading == "#":
        found["quantity"] = COUNT
    elif "%" in heading and found.get("quantity") in (None, "value"):
        found["quantity"], stem = RPD, re.sub(r"\s*[(\[]?%[)\]]?", "", stem)
    return Measure(stem, **found)


def _take(words: list[str], from_end: bool, doubtful: bool, found: dict[str, str]) -> int:
    """Adds to `found` what the words at one end say, and returns how many they are."""
    for count in range(min(MOST_WORDS, len(words)), 0, -1):
        text = "_".join(words[-count:] if from_end else words[:count]).lower()
        word = text.rstrip("0123456789")
        if not doubtful and role_of(word, "doubtful"):
            continue
        said = {kind: role for kind, roles in KINDS.items() if (role := role_of(text, *roles))}
        said |= {"replicate": text} if word != text and role_of(word, "run") else {}
        new = {kind: role for kind, role in said.items() if found.get(kind, "value") == "value"}
        if new or "unit" in said:
            found |= new
            return count
    return 0
