"""Airline networks with the fewest seats."""
