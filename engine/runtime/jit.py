"""The one way kernels are compiled: without the GIL, and cached on disk where a folder is writable.

numba dates a cached kernel by its own file alone. After changing a kernel that another file's kernels call,
delete those files' entries in `__pycache__`.
"""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numba

F = TypeVar("F", bound=Callable[..., Any])


def _compiled(function: F, **options: Any) -> F:
    options |= {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}  # no C caller, so compile less
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # numba found no writable cache folder
        return numba.njit(**options)(function)


def kernel(function: F) -> F:
    return _compiled(function)


def loose_kernel(function: F) -> F:
    """A kernel whose float sums may be reordered, which lets LLVM vectorise them."""
    return _compiled(function, fastmath={"reassoc", "contract", "nsz", "arcp"})


def awaits_caching(compiled: Any) -> bool:
    """Whether a kernel has a cache folder, and nothing there that is as new as its source."""
    if (folder := compiled.stats.cache_path) is None:
        return False
    source = Path(inspect.getfile(compiled.py_func))
    entries = Path(folder).glob(f"{source.stem}.{compiled.__name__}-*.nbi")
    return all(entry.stat().st_mtime < source.stat().st_mtime for entry in entries)


def inlined(function: F) -> F:
    """A small step that is compiled into the kernels that call it."""
    return numba.njit(inline="always", error_model="numpy")(function)
