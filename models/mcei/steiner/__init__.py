"""Minimum Steiner trees: dual ascent with reductions, then a dynamic programme or directed cuts."""
