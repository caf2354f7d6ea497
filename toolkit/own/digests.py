"""Telling when a user's code has changed."""

import ast
import hashlib
from collections.abc import Iterator
from pathlib import Path


def local_imports(folder: Path, source: str | bytes, seen: set[Path]) -> Iterator[bytes]:
    """The sources of the modules beside a file that it imports, directly or not."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except (SyntaxError, ValueError):
        return
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom) and node.module]
    for top in (name.partition(".")[0] for name in names):
        for path in [folder / f"{top}.py", *sorted((folder / top).rglob("*.py"))]:
            if path.is_file() and path not in seen:
                seen.add(path)
                yield path.read_bytes()
                yield from local_imports(folder, path.read_bytes(), seen)


def digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()
