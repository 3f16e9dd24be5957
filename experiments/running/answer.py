"""Reads what an executable printed, and checks it against the study's problem."""

import re
from collections.abc import Mapping
from decimal import Decimal, InvalidOperation
from typing import Any

from analysis.model.statuses import FAILED, OK, UNVERIFIED
from experiments.records import Outcome, pack_sequence
from nifsp.bounds.quick import quick_bound
from nifsp.errors import InputError
from nifsp.problem.instance import Instance
from nifsp.problem.schedule import checked_sequence, timetable

PATTERN_KEYS = ("sequence", "makespan", "value")


def read_answer(text: str, definition: Mapping[str, Any], instance: Instance) -> Outcome:
    """Reads the outcome. `makespan` always means the makespan, and `value` the study's objective."""
    order, makespan, value = (_last_match(definition.get(key), text) for key in PATTERN_KEYS)
    try:
        if order is not None:
            return _from_sequence(order, makespan, value, definition["first_job"], instance)
        claims = [makespan, value] if instance.objective_rule.is_makespan else [value]
        if given := [claim for claim in claims if claim is not None]:
            return _from_claims(given, instance)
    except InputError as error:
        return Outcome(FAILED, str(error))
    if makespan is not None:
        return Outcome(FAILED, f"it gave only a makespan, which does not tell the {instance.objective}")
    return Outcome(FAILED, f"no answer matches in {definition['answer_in']}, which ends {text[-200:]!r}")


def _last_match(pattern: str | None, text: str) -> str | None:
    matches = re.findall(pattern, text, re.MULTILINE) if pattern else []
    return matches[-1] if matches else None


def _from_sequence(
    text: str, makespan: str | None, value: str | None, first_job: int, instance: Instance
) -> Outcome:
    words = re.findall(r"[^\s,;\[\]()]+", text)
    if wrong := next((word for word in words if not re.fullmatch(r"-?[0-9]{1,9}", word)), None):
        raise InputError(f"Its sequence holds {wrong[:40]!r}, which is no job number.")
    table = timetable(instance, checked_sequence([int(word) for word in words], instance.jobs, first_job))
    claims = ("makespan", makespan, table.makespan), (instance.objective, value, table.value)
    remarks = [
        f"it claimed a {name} of {claim[:40]}, but its sequence gives {true}"
        for name, claim, true in claims
        if claim is not None and _whole(claim) != true
    ]
    remark = "; ".join(dict.fromkeys(remarks)) or None
    return Outcome(OK, remark, table.makespan, value=table.value, sequence=pack_sequence(table.sequence))


def _from_claims(claims: list[str], instance: Instance) -> Outcome:
    value, *others = map(_whole, claims)
    said = f"It claimed a {instance.objective} of {claims[0][:40]}"
    if others and others != [value]:
        raise InputError(f"{said}, and also of {claims[1][:40]}.")
    bound, highest = quick_bound(instance), instance.highest_value
    lowest = -highest if bound is None else bound  # nothing is known of a user's rule
    if value is None or not lowest <= value <= highest:
        raise InputError(f"{said}; all are whole numbers between {lowest} and {highest}.")
    makespan = value if instance.objective_rule.is_makespan else None
    return Outcome(UNVERIFIED, "it gave no sequence", makespan, value=value)


def _whole(text: str) -> int | None:
    """The text as a whole number, or None. It avoids floats, since a flowtime can pass 2**53."""
    try:
        number = Decimal(text)
        return int(number) if number.adjusted() < 20 and number == int(number) else None
    except (InvalidOperation, ValueError, OverflowError):
        return None
