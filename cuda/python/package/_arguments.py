"""What an argument must be, and the errors that say so."""

from __future__ import annotations

import sys
from typing import Any, NamedTuple, Optional, Sequence

import numpy as np


class Port(NamedTuple):
    """One problem's part of an argument or a result."""

    name: str
    shape: tuple[int, ...]
    default: Optional[np.ndarray] = None
    # Its last axis is that of q, whose derivatives the kernels give in the tangent space.
    is_position: bool = False
    # Its first axis is that of a rollout's steps.
    per_step: bool = False
    # One flat array of any length serves all problems, and has no gradient.
    is_scene: bool = False


def is_tensor(value: Any) -> bool:
    torch = sys.modules.get("torch")
    return torch is not None and isinstance(value, torch.Tensor)


def constant(values: Any) -> np.ndarray:
    array = np.array(values, np.float64)
    array.flags.writeable = False
    return array


def _kind(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return "a NumPy array"
    return "a PyTorch tensor" if is_tensor(value) else type(value).__name__


def _precision(value: Any) -> str:
    if isinstance(value, np.ndarray):
        return {"f": "float32", "d": "float64"}.get(value.dtype.char) or str(value.dtype)
    return str(value.dtype).rpartition(".")[2]


def _check_first(name: str, value: Any) -> None:
    if not (isinstance(value, np.ndarray) or is_tensor(value)):
        raise TypeError(f"{name} must be a NumPy array or a PyTorch tensor, but is {_kind(value)}")
    if _precision(value) not in ("float32", "float64"):
        raise TypeError(f"{name} must be float32 or float64, but is {_precision(value)}")
    if is_tensor(value) and value.device.type not in ("cpu", "cuda"):
        raise ValueError(f"{name} must be on the CPU or a CUDA device, but is on {value.device}")


def _check_like(name: str, value: Any, first_name: str, first: Any) -> None:
    if _kind(value) != _kind(first):
        raise TypeError(f"{name} must be {_kind(first)}, as {first_name} is, but is {_kind(value)}")
    if _precision(value) != _precision(first):
        raise TypeError(f"{name} must be {_precision(first)}, as {first_name} is, but is {_precision(value)}")
    if is_tensor(value) and value.device != first.device:
        raise ValueError(f"{name} must be on {first.device}, as {first_name} is, but is on {value.device}")


def checked(function: str, ports: Sequence[Port], given: Sequence[Any]) -> tuple[int, ...]:
    """The leading dimensions to which the arguments broadcast. None stands for a port's default."""
    leading: tuple[int, ...] = ()
    for index, (port, value) in enumerate(zip(ports, given)):
        if port.is_scene or (index > 0 and value is None and port.default is not None):
            continue
        name = f"{function}: {port.name}"
        if index == 0:
            _check_first(name, value)
        else:
            _check_like(name, value, ports[0].name, given[0])
        if is_tensor(value) and value.layout != sys.modules["torch"].strided:
            raise TypeError(f"{name} must be a dense tensor, but is {value.layout}")
        shape, rank = tuple(value.shape), len(port.shape)
        if shape[-rank:] != port.shape:
            raise ValueError(f"{name} must have the shape (..., {', '.join(map(str, port.shape))}), but has {shape}")
        if shape[:-rank] == leading:
            continue
        try:
            leading = np.broadcast_shapes(leading, shape[:-rank])
        except ValueError:
            raise ValueError(
                f"{name} must have leading dimensions that broadcast with {leading}, those of the arguments before it, "
                f"but has the shape {shape}"
            ) from None
    return leading
