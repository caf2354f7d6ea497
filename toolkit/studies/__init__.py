"""Studies: many runs, each stored as it ends, and a report on them."""
