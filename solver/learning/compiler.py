"""Compiles the search with numba, and keeps the result where it can be written."""

import dis
import hashlib
import os
import stat
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from threading import RLock
from time import monotonic
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from solver.control import Control
from solver.learning.state import LAYOUT

F = TypeVar("F", bound=Callable[..., Any])
_RECORD = numba.from_dtype(LAYOUT)
_COMPILING = RLock()

# Nothing in the search allocates, so it needs no runtime; and only the entry point is called from Python.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


# An index cast to this is not checked for being negative, which lets a loop be vectorised.
uint: Callable[[int], int] = int if numba.config.DISABLE_JIT else numba.uint64


def compiled(function: F) -> F:
    return cast(F, numba.njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def entry_point(function: Callable[..., Any]) -> Any:
    """Like `compiled`, but callable from Python without the GIL, and cached on disk."""
    folder = None if numba.config.DISABLE_JIT else _cache_folder(Path(function.__code__.co_filename).parent)
    if folder is None:
        return numba.njit(nogil=True, **_OPTIONS)(function)
    usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        return numba.njit(nogil=True, cache=True, **_OPTIONS)(function)
    finally:
        numba.config.CACHE_DIR = usual


def make_ready(entry: Any, on_compile: Callable[[], None], signature: tuple[Any, ...] | None = None) -> None:
    """Load the entry point from the cache, or else say so and compile it. A bad cache only costs time."""
    if is_ready(entry):
        return
    state = signature[0] if signature and isinstance(signature[0], numba.types.BaseTuple) else _RECORD
    signature = signature or (_RECORD[::1], numba.int64)
    with _COMPILING, event.install_listener("numba:compile", _BeforeCompiling(entry, on_compile, state)):
        if not entry.signatures and not all(map(_is_sealed, _cached_files(entry))):
            _clear_cache(entry)
            if _cached_files(entry):
                _stop_caching(entry)
        for remedy in (_clear_cache, _stop_caching):
            try:
                entry.compile(signature)
            except Exception:  # Unpickling, LLVM and the disk each fail in many ways.
                if entry.signatures:  # Only the writing failed.
                    return
                remedy(entry)
            else:
                _seal(entry)
                return
        entry.compile(signature)


def ready_in_time(entry: Any, control: Control, signature: tuple[Any, ...] | None = None) -> bool:
    """True if it had to be compiled. That happens once, so it is not held against the time limit."""
    began, was_compiled = monotonic(), False

    def announce() -> None:
        nonlocal was_compiled
        was_compiled = True
        control.on_compile()

    make_ready(entry, announce, signature)
    control.deadline += (monotonic() - began) * was_compiled
    return was_compiled


def is_ready(entry: Any) -> bool:
    """Under NUMBA_DISABLE_JIT it is a plain function."""
    return bool(getattr(entry, "signatures", True))


def _cached_files(entry: Any) -> list[Path]:
    folder = entry.stats.cache_path
    return sorted(Path(folder).glob(f"*.{entry.__name__}-*.nb[ci]")) if folder else []


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _seal(entry: Any) -> None:
    for path in _cached_files(entry) if entry.stats.cache_misses else ():
        with suppress(OSError):
            path.with_name(path.name + ".sha256").write_text(_digest(path))


def _is_sealed(path: Path) -> bool:
    """Garbled machine code may load and then crash or miscount, so it is checked first."""
    try:
        return path.with_name(path.name + ".sha256").read_text(errors="replace") == _digest(path)
    except OSError:
        return False


def _clear_cache(entry: Any) -> None:
    for path in _cached_files(entry):
        with suppress(OSError):
            path.unlink()


def _stop_caching(entry: Any) -> None:
    entry._cache.disable()


class _BeforeCompiling(event.Listener):  # type: ignore[misc]
    def __init__(self, entry: Any, on_compile: Callable[[], None], state: Any) -> None:
        self._entry, self._on_compile, self._state = entry, on_compile, state

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is self._entry:
            self._on_compile()
            _compile_callees(self._entry.py_func, self._state)

    def on_end(self, ended: Any) -> None:
        """Nothing to do."""


def _compile_callees(function: Any, state: Any) -> None:
    """Once each, for the annotated types.

    numba would make a copy for every integer width it is called with.
    """
    for instruction in dis.get_instructions(function):
        callee = function.__globals__.get(instruction.argval) if instruction.opname == "LOAD_GLOBAL" else None
        if callee is not None and hasattr(callee, "py_func") and not callee.signatures:
            _compile_callees(callee.py_func, state)
            arguments = [kind for name, kind in callee.py_func.__annotations__.items() if name != "return"]
            callee.compile(tuple(numba.int64 if kind is int else state for kind in arguments))
            callee.disable_compile()


def _cache_folder(sources: Path) -> Path | None:
    # numba would miss a change in any file but the entry point's, so the folder is named after them all.
    digest = hashlib.sha256(f"{numba.__version__} {numba.config.BOUNDSCHECK}".encode())
    for source in sorted({*sources.glob("*.py"), Path(__file__)}):
        digest.update(source.read_bytes())
    for root in _cache_roots():
        folder = root / digest.hexdigest()[:16]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return folder
    return None


def _cache_roots() -> Iterator[Path]:
    for variable in ("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        if os.environ.get(variable):
            yield Path(os.environ[variable], "hoistsim")
    if (home := Path(os.path.expanduser("~"))).is_absolute():
        yield home / ".cache" / "hoistsim"
    if hasattr(os, "getuid"):
        # Cached code gets run, so a folder that others can write to will not do.
        try:
            private = Path(tempfile.gettempdir(), f"hoistsim-{os.getuid()}")
            private.mkdir(mode=0o700, exist_ok=True)
            status = private.lstat()
        except OSError:
            return
        if stat.S_ISDIR(status.st_mode) and status.st_uid == os.getuid() and not status.st_mode & 0o022:
            yield private
