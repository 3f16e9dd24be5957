"""Formats counts, lists and a user's text for messages."""

from collections.abc import Iterable

__all__ = ["brief", "counted", "listed"]


def brief(text: str, length: int = 40) -> str:
    """Someone's text, quoted and cut to fit in a message."""
    return repr(text if len(text) <= length else text[: length - 3] + "...")


def listed(items: Iterable[object], shown: int = 8) -> str:
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - shown:,} more" if len(texts) > shown else ""
    return ", ".join(texts[:shown]) + rest


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def size_text(jobs: int, machines: int) -> str:
    return f"{counted(jobs, 'job')} on {counted(machines, 'machine')}"
