"""Pictures of answers. A problem has a module of its name, with `size` (a panel in inches) and `draw`."""

SUFFIXES = (".png", ".svg")
