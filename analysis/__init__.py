"""From a table of runs to statistics, tables, figures and a report."""
