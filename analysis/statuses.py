"""How a run ended, and names of columns. A worker imports this, so it needs nothing else."""

OK = "ok"
FAILED = "failed"
UNVERIFIED = "unverified"
CUT = "cut in construction"
STATUSES = OK, CUT, UNVERIFIED, FAILED

CANDIDATE = "candidate"  # the column that numbers the candidates of a race; 0 is the defaults
# Columns of the report's tables, and so no names for a swept parameter:
TABLE_COLUMNS = ("rpd", "arpd", "low", "high", "runs", "entrant", "cell_weight")
