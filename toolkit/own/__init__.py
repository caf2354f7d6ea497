"""Users' own heuristics, and how each kind is run."""
