"""From what a user names as a method to something that can be run."""

import inspect
import json
import re
import traceback
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from optgap.data.errors import InputError, quoted
from optgap.data.records import Instance
from optgap.data.run import MethodError, Run
from optgap.spec import Method, Problem

MethodLike = str | Callable[..., Any]


@dataclass(frozen=True)
class Choice:
    method: Method
    params: dict[str, Any]


def choose(problem: Problem, instance: Instance, method: MethodLike, params: Mapping[str, Any] | None = None) -> Choice:
    if callable(method):
        return Choice(_users_method(method), dict(params or {}))
    parts = re.fullmatch(r"([^\[\]]+)(?:\[(.*)\])?", method.strip()) if isinstance(method, str) else None
    if not parts:
        raise InputError(f"method: write NAME or NAME[parameter=value,...], not {quoted(method)}")
    chosen = problem.method(parts[1].strip())
    if chosen.not_for and (reason := chosen.not_for(instance)):
        raise InputError(f"method {chosen.name} does not apply: {reason}")
    assignments = (split_assignment(each, f"method {chosen.name}") for each in (parts[2] or "").split(",") if each)
    written = {name: parse_value(text) for name, text in assignments}
    return Choice(chosen, chosen.check_params({**written, **(params or {})}))


def applicable_heuristics(problem: Problem, instance: Instance) -> list[Choice]:
    usable = (method for method in problem.heuristics if not (method.not_for and method.not_for(instance)))
    return [Choice(method, method.check_params({})) for method in usable]


def split_assignment(text: str, place: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise InputError(f"{place}: write NAME=VALUE, not {quoted(text)}")
    return name.strip(), value.strip()


def parse_value(text: str) -> Any:
    """A value typed on the command line: JSON, a number or a fraction if it is one, and text otherwise."""
    if text.lower() in ("none", "null", "true", "false"):
        return {"true": True, "false": False}.get(text.lower())
    if fraction := re.fullmatch(r"(\d{1,15})/([1-9]\d{0,14})", text):
        return int(fraction[1]) / int(fraction[2])
    for parse in (json.loads, float):
        try:
            return parse(text)
        except (ValueError, RecursionError):
            continue
    return text


def _users_method(function: Callable[..., Any]) -> Method:
    def call(instance: Instance, run: Run, **params: Any) -> Any:
        if "rng" in inspect.signature(function).parameters:
            params = {"rng": run.rng, **params}
        try:
            return function(instance, **params)
        except Exception as error:
            own_frames = error.__traceback__.tb_next if error.__traceback__ else None
            raise MethodError("".join(traceback.format_exception(type(error), error, own_frames))) from error

    return Method(getattr(function, "__name__", type(function).__name__), call, "the user's own function")
