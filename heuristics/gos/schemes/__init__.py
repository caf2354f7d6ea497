"""The four approximation schemes of Li, Li and Li."""
