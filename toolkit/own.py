"""Users' own heuristics: a callable, `file.py:function`, or `cmd:PROGRAM`."""

import ast
import hashlib
import inspect
import json
import linecache
import os
import pickle
import random
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
import tokenize
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from optgap.data.children import POLL_SECONDS, ProcessGroup, call_in_child, ending
from optgap.data.errors import InputError, quoted, unknown
from optgap.data.files import MAX_FILE_BYTES, parse_json
from optgap.data.records import Instance, Solution
from optgap.data.run import Answer, MethodError, Run, Stopped

_LEAST_LOADING_SECONDS = 10
_STDERR_SHOWN = 2000


@dataclass(frozen=True)
class InProcess:
    function: Callable[..., Any]

    def __call__(self, instance: Instance, run: Run, /, **params: Any) -> Any:
        with suppress(ValueError):  # some built-in callables have no signature
            if "rng" in inspect.signature(self.function).parameters:
                params = {"rng": run.rng, **params}
        with _own_traceback():
            returned = self.function(instance, **params)
        # A bound from outside is no proof.
        return returned.solution if isinstance(returned, Answer) else returned


class _InChild:
    """A Python function that runs in another process, which is killed at the time limit."""

    def load(self) -> Callable[..., Any]:
        raise NotImplementedError

    def prepare(self, run: Run) -> None:
        """Start the process and import the code, so that the method's clock runs for its own work alone."""
        patient = replace(run, deadline=max(run.deadline, time.monotonic() + _LEAST_LOADING_SECONDS))
        call_in_child(self._load_only, patient, "own")

    def __call__(self, instance: Instance, run: Run, /, **params: Any) -> Any:
        return call_in_child(partial(self._call_here, instance, run.rng, params), run, "own")

    def _load_only(self) -> None:
        self.load()

    def _call_here(self, instance: Instance, rng: np.random.Generator, params: Mapping[str, Any]) -> Any:
        seed = int(rng.spawn(1)[0].integers(2**32))
        random.seed(seed)
        np.random.seed(seed)  # noqa: NPY002 - for code that uses the global generators
        returned = InProcess(self.load())(instance, Run(rng), **params)
        return _as_plain_data(returned.to_dict() if isinstance(returned, Solution) else returned)


@dataclass(frozen=True)
class FileFunction(_InChild):
    """It carries its source, so that it also runs on a machine that lacks the file."""

    path: Path
    name: str
    source: str

    @classmethod
    def read(cls, path: Path, name: str) -> "FileFunction":
        try:
            with tokenize.open(path) as file:
                return cls(path.resolve(), name, file.read())
        except (OSError, SyntaxError, ValueError) as error:
            raise InputError(f"{path}: cannot read it: {getattr(error, 'strerror', error)}") from None

    def load(self) -> Callable[..., Any]:
        sys.path.insert(0, str(self.path.parent))
        functions = {name: each for name, each in vars(_module(self.path, self.source)).items() if callable(each)}
        if self.name not in functions:
            raise InputError(f"{self.path}: {unknown('function', self.name, functions)}")
        function: Callable[..., Any] = functions[self.name]
        return function

    def digest(self) -> str:
        return _digest(self.name.encode(), self.source.encode(), *_local_imports(self.path.parent, self.source, set()))


@dataclass(frozen=True)
class PickledFunction(_InChild):
    pickled: bytes

    @classmethod
    def of(cls, function: Callable[..., Any]) -> "PickledFunction":
        import cloudpickle

        # By value, so that the bytes change with the code, and no other machine needs the module.
        module = inspect.getmodule(getattr(function, "func", function))
        is_own = module is not None and module.__name__.partition(".")[0] not in ("optgap", *sys.stdlib_module_names)
        try:
            if is_own:
                cloudpickle.register_pickle_by_value(module)
            return cls(cloudpickle.dumps(function))
        except Exception as error:
            raise InputError(f"method: {quoted(function)} cannot be sent to another process: {error}") from None
        finally:
            if is_own:
                with suppress(ValueError):
                    cloudpickle.unregister_pickle_by_value(module)

    def load(self) -> Callable[..., Any]:
        with _own_traceback():
            function: Callable[..., Any] = pickle.loads(self.pickled)
        return function

    def digest(self) -> str:
        return _digest(self.pickled)


@dataclass(frozen=True)
class Command:
    """A program that reads the instance as JSON on stdin, and prints a solution. No shell is involved."""

    words: tuple[str, ...]

    @classmethod
    def parse(cls, text: str) -> "Command":
        try:
            words = shlex.split(text, posix=os.name == "posix")
        except ValueError as error:
            raise InputError(f"method cmd:{text}: {error}") from None
        if not words or not shutil.which(words[0]):
            raise InputError(f"method cmd:{text}: no such program, or it is not executable")
        return cls(tuple(words))

    def __call__(self, instance: Instance, run: Run, /) -> Any:
        # Files, unlike pipes, cannot block a program that reads nothing or prints a lot.
        with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
            given.write(json.dumps(instance.to_dict()).encode())
            given.seek(0)
            environment = {**os.environ, "OPTGAP_SEED": str(run.rng.integers(2**31))}
            try:
                group = ProcessGroup(self.words, stdin=given, stdout=out, stderr=err, env=environment)
            except OSError as error:
                raise MethodError(f"the program cannot be started: {error.strerror}") from None
            try:
                while group.process.poll() is None:
                    run.check()
                    if max(os.fstat(each.fileno()).st_size for each in (out, err)) > MAX_FILE_BYTES:
                        raise MethodError(f"the program printed more than {MAX_FILE_BYTES >> 20} MiB")
                    with suppress(subprocess.TimeoutExpired):
                        group.process.wait(POLL_SECONDS)
            finally:
                group.kill()
            err.seek(max(0, os.fstat(err.fileno()).st_size - _STDERR_SHOWN))
            complaint = err.read().decode(errors="replace").strip()
            if group.process.returncode:
                raise MethodError(f"the program {ending(group.process.returncode)}\n{complaint}".strip())
            out.seek(0)
            try:
                return parse_json(out.read().decode("utf-8-sig", errors="replace"), "the program's output")
            except InputError as error:
                raise MethodError(f"{error}. Print only the solution on stdout") from None

    def digest(self) -> str:
        """Covers the program, and each argument that is a file."""
        paths = [shutil.which(self.words[0]) or "", *self.words[1:]]
        contents = (Path(path).read_bytes() for path in paths if os.path.isfile(path))  # noqa: PTH113 - never raises
        return _digest(shlex.join(self.words).encode(), *contents)


@contextmanager
def _own_traceback() -> Iterator[None]:
    """Turn what the user's code raises into a failure that shows their frames, not ours."""
    try:
        yield
    except (KeyboardInterrupt, Stopped):
        raise
    except BaseException as error:
        frames = error.__traceback__
        while frames and frames.tb_frame.f_code.co_filename == __file__:
            frames = frames.tb_next
        raise MethodError("".join(traceback.format_exception(type(error), error, frames)).rstrip()) from error


@cache
def _module(path: Path, source: str) -> ModuleType:
    module = ModuleType(f"optgap_method_{_digest(source.encode())[:12]}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module
    linecache.cache[str(path)] = (len(source), None, source.splitlines(keepends=True), str(path))
    with _own_traceback():
        exec(compile(source, path, "exec"), vars(module))
    return module


def _as_plain_data(value: Any) -> Any:
    """Without the user's own classes, which the other process could not rebuild."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key if type(key) in (str, int) else str(key): _as_plain_data(each) for key, each in value.items()}
    if isinstance(value, list | tuple | set | frozenset | range):
        return [_as_plain_data(each) for each in value]
    return value if value is None or type(value) in (str, int, float, bool) else f"<a {type(value).__name__}>"


def _local_imports(folder: Path, source: str | bytes, seen: set[Path]) -> Iterator[bytes]:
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
                yield from _local_imports(folder, path.read_bytes(), seen)


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()
