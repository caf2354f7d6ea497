"""Soft-capacitated economic lot sizing."""
