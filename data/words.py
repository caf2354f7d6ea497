"""Benchmark formats that are words separated by white space."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from optgap.data.errors import InputError
from optgap.data.fields import from_text

T = TypeVar("T")


class Word(NamedTuple):
    text: str
    place: str
    line: int

    def error(self, cause: object) -> InputError:
        return InputError(f"{self.place}: line {self.line}: {cause}")

    def number(self, check: Callable[[Any], T]) -> T:
        """The word as a number, passed through a check such as `fields.amount`."""
        try:
            return check(from_text(self.text))
        except ValueError as error:
            raise self.error(error) from None


def lines_of(text: str, place: str) -> list[list[Word]]:
    """The words of each line that has any."""
    numbered = enumerate(text.splitlines(), 1)
    return [[Word(word, place, at) for word in words] for at, line in numbered if (words := line.split())]


def words_of(text: str, place: str) -> list[Word]:
    return [word for line in lines_of(text, place) for word in line]
