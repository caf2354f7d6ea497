"""Single-allocation hub location."""
