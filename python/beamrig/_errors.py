from __future__ import annotations


class Error(Exception):
    """What went wrong, and what to do next. Branch on `code`, which is stable, and never on the text."""

    def __init__(self, code: str, problem: str, cure: str) -> None:
        super().__init__(code, problem, cure)
        self.code = code
        self.problem = problem
        self.cure = cure

    def __str__(self) -> str:
        return f"{self.problem} {self.cure}"


class RigWarning(UserWarning):
    """A doubt about a result that was nonetheless produced, such as a capture that clipped."""
