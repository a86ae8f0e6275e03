"""The choice between our two ways of driving Numba. Import this module within a `compiler_session`.

`compiler` is quicker and has a disk cache, but builds on private parts of Numba, which any release may
change. Once one of them fails, the process uses `fallback` for every kernel that it has yet to compile.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numba

from mecount.runtime.jit.compile_lock import compiler_session
from mecount.runtime.jit.fallback import PrivateInterfaceError, PublicDispatcher, using_private_interface

Function = Callable[..., Any]

# The latest release of Numba with which `compiler` is known to work.
_TESTED_NUMBA = "0.68"

_has_fallen_back = False


class CompiledKernel:
    """What `jit.compiled` returns. `marked` lists the subroutines and intrinsics that kernels may call."""

    def __init__(self, kernel: Function, marked: Sequence[Function]) -> None:
        self._kernel, self._marked = kernel, marked
        self.dispatcher: Any = None
        if not _has_fallen_back:
            try:
                with using_private_interface():
                    from mecount.runtime.jit.compiler import Dispatcher

                    self.dispatcher = Dispatcher(kernel, marked)
            except PrivateInterfaceError as error:
                _warn_once(error)
        if self.dispatcher is None:
            self.dispatcher = PublicDispatcher(kernel, marked)

    def __call__(self, *arguments: Any) -> Any:
        try:
            return self.dispatcher(*arguments)
        except PrivateInterfaceError as error:  # from the compiler, so the kernel has not begun to run
            with compiler_session():
                _warn_once(error)
                if not isinstance(self.dispatcher, PublicDispatcher):
                    self.dispatcher = PublicDispatcher(self._kernel, self._marked)
        return self.dispatcher(*arguments)

    @property
    def signatures(self) -> list[tuple[Any, ...]]:
        """The types of arguments for which there is machine code in this process."""
        return self.dispatcher.signatures


def _warn_once(error: PrivateInterfaceError) -> None:
    global _has_fallen_back
    if not _has_fallen_back:
        _has_fallen_back = True
        warnings.warn(
            f"mecount's own compiler does not work with Numba {numba.__version__} ({error}). Results are "
            f"the same, but each run compiles its kernels again; Numba {_TESTED_NUMBA} avoids that",
            RuntimeWarning,
            stacklevel=1,
        )
