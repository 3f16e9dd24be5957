"""Durations as text, long lists cut short, and a console that reads no markup."""

from collections.abc import Sequence

from rich.console import Console

LISTED = 20


def console(stderr: bool = False) -> Console:
    return Console(stderr=stderr, force_jupyter=False, markup=False, highlight=False, emoji=False)


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.2g} s"
    if seconds < 90 * 60:
        return f"{seconds / 60:.0f} min"
    hours = seconds / 3600
    return f"{hours:.1f} h" if hours < 72 else f"{hours:,.0f} h ({hours / 24:,.1f} days)"


def cpu_hours(seconds: float) -> str:
    hours = seconds / 3600
    if hours < 0.1:
        return f"{hours:.3f} CPU-hours ({duration(seconds)})"
    return f"{hours:,.0f} CPU-hours" if hours >= 10 else f"{hours:.2g} CPU-hours"


def print_some(lines: Sequence[str]) -> None:
    for line in lines[:LISTED]:
        print(f"  {line}")
    if len(lines) > LISTED:
        print(f"  and {len(lines) - LISTED:,} more")
