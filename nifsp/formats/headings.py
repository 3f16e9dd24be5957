"""What role a heading has: by the words in headings.toml, or because the user says so."""

import re
import tomllib
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from pathlib import Path

from nifsp.errors import InputError, unknown
from nifsp.wording import brief, listed

Columns = Mapping[str, str] | Sequence[str] | str  # {"due": "Ship by"}, or "due=Ship by" once or in a list
TABLE = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def _folded(text: str) -> str:
    if text.isascii():
        return text.lower()
    letters = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", letters).casefold()


def plain(text: object) -> str:
    """The text without case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, _folded(str(text))))


def bare(heading: str) -> str:
    """The heading without what follows in brackets, such as a unit."""
    return re.sub(r"(?<=\S)\s*[(\[].*", "", heading)


@lru_cache(maxsize=4096)
def words_of(heading: str) -> tuple[str, ...]:
    """The words of a heading without case, accents, digits or a bracketed unit."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", bare(heading[:200]))
    return tuple(re.findall(r"[^\W\d_]+", _folded(spaced)))


class Vocabulary:
    """One part of headings.toml. `spellings` has each role's words as the file writes them."""

    def __init__(self, part: str, defaults: Mapping[str, str] | None = None) -> None:
        listing = TABLE[part] | {
            role: text for role, text in (defaults or {}).items() if role not in TABLE[part]
        }
        self.spellings: dict[str, list[str]] = {role: text.split() for role, text in listing.items()}
        self._words = {role: list(map(plain, words)) for role, words in self.spellings.items()}
        self._roles: dict[str, set[str]] = {}
        for role, words in self._words.items():
            for word in words:
                self._roles.setdefault(word, set()).add(role)
        self._phrases = [word for words in self.spellings.values() for word in words if "_" in word]
        self.roles_in = lru_cache(maxsize=2**15)(self._roles_in)

    def _roles_in(self, heading: str) -> list[set[str]]:
        """For each word or phrase of the heading, the roles that list it."""
        text = f"_{'_'.join(words_of(heading))}_"
        for phrase in self._phrases:
            text = text.replace(f"_{phrase}_", f"_{phrase.replace('_', '')}_")
        return [self._roles.get(word, set()) for word in text.split("_") if word]

    def has(self, heading: str, *roles: str) -> bool:
        """Whether any word of the heading has one of the roles, as "Original due" has "due"."""
        return not all(map(set(roles).isdisjoint, self.roles_in(heading)))

    def only(self, heading: str, *roles: str, beside: Collection[str] = ()) -> bool:
        """Whether the heading has one of `roles`, and only words of `roles`, `beside` or "filler"."""
        allowed = {*roles, *beside, "filler"}
        return not any(map(allowed.isdisjoint, self.roles_in(heading))) and self.has(heading, *roles)

    def rank(self, heading: str, role: str) -> int | None:
        """Where the whole heading, digits and all, stands among the role's spellings: 0 is the surest."""
        words, key = self._words[role], plain(heading)
        return words.index(key) if key in words else None


def named_columns(columns: Columns | None, roles: Collection[str], further: bool = False) -> dict[str, str]:
    """The heading for each role that --column ROLE=HEADING names. `further` roles may be any word."""
    if isinstance(columns, Mapping):
        columns = [f"{role}={heading}" for role, heading in columns.items()]
    named: dict[str, str] = {}
    for text in columns if isinstance(columns, list | tuple) else [columns] * (columns is not None):
        role, _, heading = map(str.strip, str(text).partition("="))
        if not heading:
            raise InputError(f"--column takes ROLE=HEADING, not {text!r}. Roles: {listed(roles, 30)}.")
        if role not in roles and not (further and role.isidentifier()):
            raise unknown("role", role, roles)
        if named.setdefault(role, heading) != heading:
            raise InputError(f"--column names both {brief(named[role])} and {brief(heading)} for {role}.")
    return named


def find_heading(name: str, headings: Sequence[str], source: str) -> int:
    """The index of the heading that the user means. Case, punctuation and a unit may be left out."""
    for spelled in (str, str.casefold, plain, lambda text: plain(bare(text))):
        found = [at for at, heading in enumerate(headings) if spelled(heading) == spelled(name) != ""]
        if len(found) > 1:
            raise InputError(f"{source} has {len(found)} columns headed {brief(name)}.")
        if found:
            return found[0]
    known = listed(map(brief, filter(None, headings)), 20) or "none"
    raise InputError(f"{source} has no column {brief(name)}. Its headings: {known}.")
