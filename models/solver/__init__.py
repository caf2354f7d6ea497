"""The one solver adapter. `program.Program` is its face; the other modules serve it."""
