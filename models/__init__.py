"""Exact methods: Pyomo formulations, the solver adapter and LP/MPS export."""
