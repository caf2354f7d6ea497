"""Joint replenishment with deadlines."""
