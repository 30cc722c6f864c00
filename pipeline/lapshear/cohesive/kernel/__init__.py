"""The compiled part of the solver. numba compiles it on first use and keeps the result."""

import hashlib
import inspect
import sys
import threading
from contextlib import suppress
from typing import Any

import numba
from numba.core import event

from lapshear import compilation
from lapshear.cohesive.kernel import banded, beams, bond, control, data, law, newton, path
from lapshear.cohesive.kernel.data import Record, Request, Scratch, State, Structure

_numba_config: Any = numba.config  # its settings are made at run time, unseen by mypy
_first_use = threading.Lock()
_machine_code: Any = None


def follow(
    joint: Structure, request: Request, states: tuple[State, ...], record: Record, room: Scratch
) -> tuple[int, bool]:
    """`path.follow` as machine code, which runs without Python's lock."""
    global _machine_code
    arguments = (joint, request, states, record, room)
    with _first_use:
        if _machine_code is None:
            with compilation.hooks.take_turn():
                _machine_code = _load_or_compile(tuple(map(numba.typeof, arguments)))
    return _machine_code(*arguments)


# numba renews its cache only when that function's file changes. A name made from all the sources
# keeps an upgrade from running old machine code.
_MODULES = (banded, beams, bond, control, data, law, newton, path, sys.modules[__name__])
_SOURCE = "".join(inspect.getsource(module) for module in _MODULES)
_follow = path.follow
_follow.__qualname__ += hashlib.sha256(_SOURCE.encode()).hexdigest()[:16]


def _load_or_compile(signature: tuple[Any, ...]) -> Any:
    """A cache that cannot be used costs time, and never the result."""
    lasting = _cached_in(_numba_config.CACHE_DIR)
    if lasting and _prepare(lasting, signature, is_kept=True):
        return lasting
    if folder := compilation.hooks.temporary_cache:
        temporary = _cached_in(folder)
        if temporary and _prepare(temporary, signature, is_kept=False):
            return temporary
    uncached = numba.njit(nogil=True, **data.OPTIONS)(_follow)
    _prepare(uncached, signature, is_kept=False)
    return uncached


def _cached_in(folder: str) -> Any:
    """numba tries `folder`, then __pycache__, then the user's cache. None if all are read-only."""
    usual, _numba_config.CACHE_DIR = _numba_config.CACHE_DIR, folder
    try:
        return numba.njit(cache=True, nogil=True, **data.OPTIONS)(_follow)
    except RuntimeError:
        return None
    finally:
        _numba_config.CACHE_DIR = usual


def _prepare(function: Any, signature: tuple[Any, ...], is_kept: bool) -> bool:
    """Whether `function` now has machine code. It has, even if a full disk kept that from being
    saved, but not if its cache could not be read."""
    with event.install_listener("numba:compile", _Announcer(function, is_kept)), suppress(OSError):
        function.compile(signature)
    return bool(function.signatures)


class _Announcer(event.Listener):
    """numba tells it of each function that it compiles, and of none that it finds in a cache."""

    def __init__(self, function: Any, is_kept: bool) -> None:
        self.function = function
        self.is_kept = is_kept

    def on_start(self, started: event.Event) -> None:
        if started.data["dispatcher"] is self.function and compilation.hooks.announce:
            compilation.hooks.announce(self.is_kept)

    def on_end(self, ended: event.Event) -> None:
        pass
