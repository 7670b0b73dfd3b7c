"""Which branches of a user's code CPython takes. They are read from its bytecode, since the
evaluator may have missed one."""

import dis
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import CodeType, FrameType
from typing import Any, NamedTuple


class CodeBranch(NamedTuple):
    """The start of a function, or one of the two ways on from a conditional jump in it."""

    code: CodeType
    line: int
    offset: int = -1
    jumps: bool = False
    next_line: int | None = None

    def __str__(self) -> str:
        onward = f" to {self.next_line}" * (self.next_line not in (None, self.line))
        return f"{self.code.co_filename}, line {self.line}{onward}"


class _Jump(NamedTuple):
    target: int
    falls_through: CodeBranch
    jumps: CodeBranch

    def way_to(self, offset: int) -> CodeBranch:
        own = self.jumps.offset
        goes_on = own < offset and (offset < self.target or self.target <= own)
        return self.falls_through if goes_on else self.jumps


def _jumps_in(code: CodeType) -> dict[int, _Jump]:
    """By each offset under which a trace may report one, which includes those of its prefixes."""
    instructions, offsets = list(dis.get_instructions(code)), []
    jumps: dict[int, _Jump] = {}
    lines = {each.offset: each.positions and each.positions.lineno for each in instructions}
    for at, each in enumerate(instructions):
        offsets.append(each.offset)
        if "_IF_" in each.opname or each.opname == "FOR_ITER":
            line, onward = lines[each.offset] or code.co_firstlineno, instructions[at + 1].offset
            stays = CodeBranch(code, line, each.offset, False, lines[onward])
            leaves = CodeBranch(code, line, each.offset, True, lines[each.argval])
            jumps |= dict.fromkeys(offsets, _Jump(each.argval, stays, leaves))
        if each.opname != "EXTENDED_ARG":
            offsets = []
    return jumps


class BranchWatch:
    """Knows the branches of each user's function that has been entered, or is `expected` to be."""

    def __init__(self, is_users: Callable[[FrameType], bool]) -> None:
        self._is_users = is_users
        self._jumps: dict[int, dict[int, _Jump] | None] = {}
        """By the id of the code, and `None` for code that is not a user's."""
        self._kept: list[CodeType] = []
        self._taken: set[CodeBranch] = set()
        self.branches: dict[CodeBranch, bool] = {}
        """Whether each has been taken."""

    @property
    def unreached(self) -> list[CodeBranch]:
        missed = (branch for branch, is_taken in self.branches.items() if not is_taken)
        return sorted(missed, key=lambda each: (each.code.co_filename, *each[1:4]))

    def expect(self, code: CodeType) -> None:
        self._kept.append(code)
        jumps = self._jumps[id(code)] = _jumps_in(code)
        ways = (way for jump in jumps.values() for way in (jump.falls_through, jump.jumps))
        for branch in (CodeBranch(code, code.co_firstlineno), *ways):
            self.branches.setdefault(branch, False)

    @contextmanager
    def watching(self) -> Iterator[set[CodeBranch]]:
        """Gives a set, which fills with the branches that the block takes."""
        self._taken, before = set(), sys.gettrace()
        # Python 3.12 reports instructions only if some frame had asked before tracing began.
        sys._getframe().f_trace_opcodes = True
        sys.settrace(self._on_call)
        try:
            yield self._taken
        finally:
            sys.settrace(before)
            self.branches |= dict.fromkeys(self._taken, True)

    def _on_call(self, frame: FrameType, _event: str, _argument: object) -> Any:
        code = frame.f_code
        if id(code) not in self._jumps:
            self._kept.append(code)
            self._jumps[id(code)] = None
            if self._is_users(frame):
                self.expect(code)
        if (jumps := self._jumps[id(code)]) is None:
            return None
        self._taken.add(CodeBranch(code, code.co_firstlineno))
        pending = None

        def on_instruction(frame: FrameType, event: str, _argument: object) -> Any:
            nonlocal pending
            if event == "opcode":
                following = jumps.get(frame.f_lasti)
                if pending and following is not pending:
                    self._taken.add(pending.way_to(frame.f_lasti))
                pending = following
            return on_instruction

        frame.f_trace, frame.f_trace_lines, frame.f_trace_opcodes = on_instruction, False, True
        return on_instruction
