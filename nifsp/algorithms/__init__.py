"""The algorithms. `catalog` names them; each other file holds main loops that read like their papers."""
