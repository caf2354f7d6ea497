"""One module a problem, each tying its slice together as `PROBLEM`."""
