"""The papers' algorithms, and the best practical heuristic for each problem."""
