"""From a table of runs to RPDs, statistics, tables, figures and a report."""

from analysis.anytime import summarise_traces
from analysis.study import Study

__all__ = ["Study", "summarise_traces"]
