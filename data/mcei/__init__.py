"""Minimum cost edge installation."""
