"""What the headings of a table of results say, by the words in nifsp/formats/headings.toml."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from nifsp.formats import unit_in_label
from nifsp.formats.headings import Vocabulary, plain
from nifsp.objectives import OBJECTIVES

# An objective that headings.toml does not list is recognised by its label and its name.
_OWN_WORDS = {
    name: f"{one.label.replace(' ', '_')} {name.replace('-', '_')}" for name, one in OBJECTIVES.items()
}
HEADINGS, WORDS = Vocabulary("runs"), Vocabulary("results", _OWN_WORDS)
KEYS = ("instance", "algorithm", "jobs", "machines", "size")


def is_headed(heading: str, role: str) -> bool:
    return HEADINGS.rank(heading, role) is not None


def role_of(text: str, *roles: str) -> str | None:
    """The first of the roles for which the whole text stands."""
    return next(
        (role for role in roles if role in WORDS.spellings and WORDS.rank(text, role) is not None), None
    )


def roles_in(text: str) -> list[set[str]]:
    """The roles of each word. Numbers and what is in brackets count as words: "2-opt" is no optimum."""
    return WORDS.roles_in(re.sub(r"\d", "x", re.sub(r"[(\[]", " ", text)))


def mentions(text: str, role: str) -> bool:
    return any(role in roles for roles in roles_in(text))


def consists_of(text: str, *roles: str, beside: Collection[str] = ()) -> bool:
    found, allowed = roles_in(text), {*roles, *beside, "filler"}
    return any(each & {*roles} for each in found) and all(each & allowed for each in found)


def means_best_known(heading: str) -> bool:
    """Whether a heading means the best known value, as "Optimal Cmax", "Taillard's UB" and "C*" do."""
    is_starred = "*" in heading and (plain(heading) == "c" or consists_of(heading, "value", *OBJECTIVES))
    return is_starred or consists_of(heading, "best_known", beside=("best", "value", *OBJECTIVES))


def spelled(cells: Sequence[str], roles: Collection[str]) -> list[str | None]:
    """The role of each heading. Another spelling counts only where the role's own name is absent."""
    # "makespan (s)" is the makespan, but of "makespan (min)" and "makespan (max)" neither is.
    stems = [plain(re.sub(r"[(\[].*", "", cell)) for cell in cells]
    uses = Counter(stems)
    keys = [
        stem if unit_in_label(cell) and uses[stem] == 1 else plain(cell)
        for stem, cell in zip(stems, cells, strict=True)
    ]
    if "t" in cells and "T" in cells:  # the paper's two symbols
        keys[cells.index("T")] = "temperature"
    header = list(map({plain(role): role for role in roles}.get, keys))
    for role in roles:
        for word in HEADINGS.spellings.get(role, ()):
            if role not in header and (key := word.replace("_", "")) in keys:
                header[keys.index(key)] = header[keys.index(key)] or role
    return header
