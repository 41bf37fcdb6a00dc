"""One algorithm of the C library, on NumPy arrays. _tensors.py adds PyTorch, which is imported only by its users."""

from __future__ import annotations

import ctypes
import numbers
from functools import lru_cache
from typing import Any, Callable, Optional, Sequence

import numpy as np

from ._arguments import Port, checked, is_tensor
from ._joints import Joints
from ._memory import large_array

DTYPES: tuple[np.dtype, ...] = (np.dtype(np.float32), np.dtype(np.float64))


@lru_cache(maxsize=None)
def _library() -> ctypes.PyDLL:
    from . import _build

    library = ctypes.PyDLL(str(_build.cpu_library()))
    library.torquebench_find.restype = ctypes.c_void_p
    library.torquebench_bind.restype = ctypes.py_object
    library.set_threads = library[f"{_build.NAME}_set_threads"]  # type: ignore[attr-defined]
    return library


@lru_cache(maxsize=None)
def _tensor_module() -> Any:
    from . import _tensors

    return _tensors


def set_threads(threads: int) -> None:
    """Sets the most threads that a batch takes on the CPU, the caller's included. 0, the default, is one a core."""
    if not isinstance(threads, numbers.Integral):
        raise TypeError(f"threads must be an int, but is {type(threads).__name__}")
    if threads < 0:
        raise ValueError(f"threads must be 0 or more, but is {threads}")
    _library().set_threads(min(int(threads), 2**31 - 1))


def _unbound(*arguments: Any) -> None:
    return None


class Function:
    """`product` is the function that gives its vector-Jacobian product, where the package has one."""

    def __init__(
        self,
        name: str,
        joints: Joints,
        inputs: Sequence[Port],
        outputs: Sequence[Port],
        product: Optional[Function] = None,
    ) -> None:
        self.name, self.joints, self.inputs, self.outputs, self.product = name, joints, inputs, outputs, product
        # native/bridge.cpp, once the library is loaded. It answers None to what it cannot take as it is.
        self.kernel: Callable[..., Any] = _unbound

    def call(self, gravity: Any, *given: Any) -> Any:
        result = self.kernel(gravity, *given)
        if result is None and is_tensor(given[0]):
            result = _tensor_module().at_once(self, gravity, given)
        if result is not None:
            return result
        if isinstance(gravity, bool) or not isinstance(gravity, numbers.Real):
            raise TypeError(f"{self.name}: gravity must be a number, its magnitude, but is {type(gravity).__name__}")
        leading = checked(self.name, self.inputs, given)
        if is_tensor(given[0]):
            results = _tensor_module().call(self, float(gravity), given, leading)
        else:
            results = self.on_arrays(float(gravity), given, leading)
        return results[0] if len(results) == 1 else results

    def on_arrays(self, gravity: float, given: Sequence[Any], leading: tuple[int, ...]) -> tuple[Any, ...]:
        """The arguments have been checked."""
        result = self.kernel(gravity, *given)
        if result is None:
            self._bind()
            result = self.kernel(gravity, *(_readable(array, port, leading) for array, port in zip(given, self.inputs)))
        return result if isinstance(result, tuple) else (result,)

    def _bind(self) -> None:
        if self.kernel is not _unbound:
            return
        defaults = tuple(
            tuple(None if port.default is None else np.array(port.default, dtype) for port in self.inputs)
            for dtype in DTYPES
        )
        address = _library().torquebench_find(self.name.encode())
        parts = (address, None, float, np.ndarray, np.empty, large_array, DTYPES, defaults)
        self.kernel = _library().torquebench_bind(ctypes.py_object(parts))


def _readable(array: Any, port: Port, leading: tuple[int, ...]) -> Any:
    """As the bridge takes it: one problem for all, or each in turn. It is copied only where it must be."""
    if array is None or port.is_scene:
        return array
    if array.shape not in (port.shape, leading + port.shape):
        array = np.broadcast_to(array, leading + port.shape)
    return np.require(array, np.dtype(array.dtype.char), ["C", "A", "E"])
