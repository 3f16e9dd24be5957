"""How a run ended, and a column's name. A worker imports this, so it needs nothing else."""

OK = "ok"
FAILED = "failed"
UNVERIFIED = "unverified"
CUT = "cut in construction"
STATUSES = OK, CUT, UNVERIFIED, FAILED

CANDIDATE = "candidate"  # the column that numbers the candidates of a race; 0 is the defaults
