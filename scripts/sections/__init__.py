"""The sections of benchmark.py. Each takes the folder of instances, and prints its tables."""
