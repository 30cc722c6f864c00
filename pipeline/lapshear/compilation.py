"""What happens around the compilation of the cohesive solver, which takes 10 to 20 seconds.

The solver prints nothing and knows of no other process, so the commands and the stages set `hooks`.
This file imports no library: a command that never needs the solver pays nothing for it.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass


@dataclass
class Hooks:
    # Called as compiling begins, with whether the machine code will be kept for later runs.
    announce: Callable[[bool], None] | None = None
    # Entered while the solver is loaded or compiled. Other processes can be made to wait for it.
    take_turn: Callable[[], AbstractContextManager[object]] = nullcontext
    # A folder for the machine code, for when numba can write to none of its own.
    temporary_cache: str = ""


hooks = Hooks()
