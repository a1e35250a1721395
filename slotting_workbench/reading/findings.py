"""What reading has to say, gathered so that the user sees every problem at once."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice

from slotting.errors import InputError
from slotting.wording import SHOWN, counted, listed


@dataclass
class Findings:
    problems: list[str] = field(default_factory=list)
    """What is wrong and must be put right."""
    missing: list[str] = field(default_factory=list)
    """What is not there yet. A site can be explored without it, but not solved."""
    notes: list[str] = field(default_factory=list)
    checksums: dict[str, str] = field(default_factory=dict)

    def add_problems(self, problems: Iterable[str], count: int, noun: str) -> None:
        """The first few of `count` problems of one kind."""
        self.problems.extend(islice(problems, SHOWN))
        if count > SHOWN:
            self.problems[-1] += f" Likewise {counted(count - SHOWN, f'more {noun}')}."

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Record an InputError as a problem, and carry on after the block."""
        try:
            yield
        except InputError as error:
            if str(error) not in self.problems:
                self.problems.append(str(error))


def refusal(name: str, problems: list[str]) -> InputError:
    if len(problems) == 1:
        return InputError(problems[0])
    return InputError("\n- ".join([f"{name} has {len(problems)} problems:", *problems]))


def rows_listed(rows: Collection[int]) -> str:
    return ("row " if len(rows) == 1 else "rows ") + listed(rows)
