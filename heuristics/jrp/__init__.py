"""Heuristics for joint replenishment with deadlines."""
