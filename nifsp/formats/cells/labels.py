"""What a heading, or the name of a row, says about the cells beside it. The words are in headings.toml."""

import re
from collections.abc import Sequence
from functools import lru_cache

from nifsp.formats import outcome
from nifsp.formats.cells.numerals import unit_in_label
from nifsp.formats.headings import TABLE, Vocabulary, bare, plain, words_of
from nifsp.formats.outcome import DUE, LEFT_OUT, LIMITS, MODELLED, NO_IDLE, RELEASES, SETUPS, WEIGHTS

WORDS = Vocabulary("sheet")
FACTS = {*MODELLED, *LEFT_OUT}
# Any other role is the reason for which its row or column is left out.
TOTAL, MOMENT, OTHER = "a total or an average", "a moment", "which does not look like a machine"
QUANTITY = "a quantity; the times are taken as they stand, and not multiplied by it"
WORDED, UNNAMED = "which holds no numbers", "which is not named as a machine"
JOB_MARK = " (a job)"  # after a name such as "Total", which would otherwise not be read as a job
_ALONE = {"release": RELEASES, "family": outcome.FAMILIES, "factories": outcome.FACTORIES, "moment": MOMENT}
_ALONE |= {"weight": OTHER, "measure": OTHER, "alone": OTHER}
_SYMBOLS = {"due_symbol": DUE, "weight_symbol": WEIGHTS, "release_symbol": RELEASES}
_NO_TIME_UNIT = re.compile(
    r"[(\[]\s*(?:{0}|m[23]|l|g)\s*[)\]]$|[\s_](?:{0})$|m[²³]".format(TABLE["units"]["not_of_time"])
)
_WORK = re.compile(rf"(?:{'|'.join(WORDS.spellings['work'])})(?:e|.?ing|.?er)?")


def _numbered(label: str) -> bool:
    return any(map(str.isdigit, label)) and not label.startswith("Unnamed")


def heads(label: str, *roles: str, beside: Sequence[str] = ("id",)) -> bool:
    """Whether a label heads one of the roles. "Job" and "Order no." head jobs, but "Job 3" does not."""
    return WORDS.only(label, *roles, beside=beside) and not _numbered(label)


def heads_jobs(label: str) -> bool:
    return heads(label, "job")


def heads_names(label: str) -> bool:
    """Whether the label heads names or numbers that identify rows, as "ID" and "Job/Machine" do."""
    return label in ("#", "№") or (heads(label, "job", "machine", "id", "step") and label != "#REF!")


def is_total(label: str) -> bool:
    is_sigma = label in ("\N{N-ARY SUMMATION}", "\N{GREEK CAPITAL LETTER SIGMA}")
    return is_sigma or WORDS.only(label, "total", beside=("time", "job", "machine", "load"))


def is_plain(label: str) -> bool:
    """Whether a label has nothing but words and a unit. "Sum (min)" does, and "SUM(A1)" does not."""
    return not _numbered(label) and (bare(label) == label or bool(unit_in_label(label)))


def is_qualified(label: str) -> bool:
    """True of "Original due" and "Due (old)", which may not be the due dates that count."""
    is_bare = is_plain(label.removesuffix(" (jobs)")) and WORDS.only(
        label, "due", beside=("time", "moment", "job")
    )
    return WORDS.has(label, "due") and not is_bare


@lru_cache(maxsize=2**15)
def role_of(label: str, symbols: bool = False) -> str | None:
    """A label's role, or None if it may be a machine. With `symbols`, d, w and r are roles, not names."""
    if WORDS.rank(bare(label), "no_idle") is not None:
        return NO_IDLE
    if (WORDS.has(label, "due") and not WORDS.has(label, "not_due")) or plain(label) == "dd":
        return DUE
    if heads(label, "weight", beside=("job", "beside_weight")) and bare(label) == label:
        return WEIGHTS
    for symbol, role in _SYMBOLS.items():
        if symbols and WORDS.rank(label, symbol) is not None:
            return role
    if _NO_TIME_UNIT.search(label):
        return "whose unit is not one of time"
    if WORDS.has(label, "quantity"):
        return QUANTITY
    if WORDS.has(label, "other", "due") or (heads_names(label) and len(label) > 1):
        return OTHER
    if WORDS.has(label, "setup"):
        return SETUPS
    if is_total(label) or (WORDS.has(label, "total") and not WORDS.has(label, "machine")):
        return TOTAL
    label = re.sub(r"[ _]m[23]$", "", label)  # an area or a volume, and no machine
    if heads(label, *_ALONE, beside=("time", "job", "id")):
        role = next(role for words, role in _ALONE.items() if WORDS.has(label, words))
        return LIMITS if role == RELEASES and label.endswith("(machines)") else role
    return OTHER if any("measure" in last for last in WORDS.roles_in(label)[-1:]) else None


def fact_in(label: str, symbols: bool = False) -> str | None:
    """The label's role, if that is part of the problem."""
    return role if (role := role_of(label, symbols)) in FACTS else None


def role_of_row(label: str) -> str | None:
    """The role of a row about the machines. Only a few whole labels count, as a job may have any name."""
    if WORDS.rank(label, "machine_count") is not None:
        return LIMITS
    if not heads(label, "setup", "release", "limit", beside=("time", "machine", "beside_limit")):
        return None
    return SETUPS if WORDS.has(label, "setup") else LIMITS


def marked(job: str) -> str:
    """The name of a job as a table must have it, to be read back."""
    misleads = is_total(job) or role_of_row(job) or role_of(job) in (NO_IDLE, SETUPS)
    return job + JOB_MARK if misleads or job.endswith(JOB_MARK) else job


def is_machine(label: str) -> bool:
    """True of "M2", "Machine B" or "p_machine1"."""
    return WORDS.has(label, "machine") and not WORDS.has(label, "job") and not heads(label, "machine")


def is_job(label: str) -> bool:
    return _begins_with(label, "job") and not WORDS.has(label, "machine") and not heads_jobs(label)


def _begins_with(label: str, role: str) -> bool:
    return any(role in first for first in WORDS.roles_in(label)[:1])


def declares_times(label: str) -> bool:
    """True of "M1", "p2", "Op 10", "timeSaw" and "kiln (h)", which cannot head anything else."""
    is_symbol = len("".join(words_of(label))) <= 1 or WORDS.only(label, "machine", "step")
    return _numbered(label) if is_symbol else WORDS.has(label, "time") or bool(unit_in_label(label))


def suggests_times(label: str) -> bool:
    """Like `declares_times`, but also true of "Machine B", "kiln" and "rough cutting"."""
    return declares_times(label) or is_machine(label) or any(map(_WORK.fullmatch, words_of(label)))


def begins_with_machines(corner: str) -> bool:
    """True of "Machine/Job", whose first word most often heads the rows."""
    return heads_names(corner) and _begins_with(corner, "machine")


def has_machine_rows(corner: str, rows: Sequence[str], columns: Sequence[str]) -> bool | None:
    """Which way round a table is, or None if its labels are silent or disagree."""

    def leaning(labels: Sequence[str]) -> int:
        sample = labels[:50]
        machines, jobs = sum(map(is_machine, sample)), sum(map(is_job, sample))
        return (2 * machines > len(sample)) - (2 * jobs > len(sample))

    def by_facts(labels: Sequence[str]) -> int:
        facts = set(map(role_of, (*labels[:50], *labels[-50:])))
        return (DUE in facts) - (NO_IDLE in facts)

    votes = {leaning(rows), -leaning(columns), heads(corner, "machine") - heads_jobs(corner)} - {0}
    votes = votes or {by_facts(rows), -by_facts(columns)} - {0}
    return votes.pop() > 0 if len(votes) == 1 else None


def belongs_with(label: str, others: Sequence[str]) -> bool:
    """Whether a label is built like most of the others, as "Order H" is like "Order A" and "J8" like "J1"."""

    def stem(text: str) -> str:
        return re.sub(r"\d+|(?<![^\s_-])\w$", "#", text.casefold())

    sample = others[:50]
    return bool(label) and 2 * list(map(stem, sample)).count(stem(label)) > len(sample)


def in_series(label: str, others: Sequence[str]) -> bool:
    """Whether a label is numbered like most of the others, as "p3" is among "p1", "p2" and "d"."""
    return _numbered(label) and belongs_with(label, others)
