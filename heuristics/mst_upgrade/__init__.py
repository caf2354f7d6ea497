"""Minimum spanning trees with edge upgrades."""
