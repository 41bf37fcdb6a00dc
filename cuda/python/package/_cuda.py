"""CUDA tensors, which stay on their device and use its current stream."""

from __future__ import annotations

import ctypes
import math
from functools import lru_cache
from typing import Any, Sequence

import torch

from . import _build
from ._function import Function

MOST_PROBLEMS = 2**31 - 1


@lru_cache(maxsize=None)
def _library(device: torch.device) -> ctypes.CDLL:
    library = ctypes.CDLL(str(_build.cuda_library(torch.cuda.get_device_capability(device))))
    library.torquebench_use_device.restype = ctypes.c_char_p
    library.torquebench_last_error.restype = ctypes.c_char_p
    return library


@lru_cache(maxsize=None)
def _entry(function: Function, dtype: torch.dtype, device: torch.device) -> Any:
    precision, real = ("f32", ctypes.c_float) if dtype == torch.float32 else ("f64", ctypes.c_double)
    entry = _library(device)[f"{_build.NAME}_cuda_{function.name}_{precision}"]
    arrays = len(function.outputs) + len(function.inputs)
    entry.argtypes = [*[ctypes.c_void_p] * arrays, real, ctypes.c_int, ctypes.c_void_p]
    return entry


@lru_cache(maxsize=None)
def _default(function: Function, index: int, dtype: torch.dtype, device: torch.device) -> torch.Tensor:
    """It is kept, since a graph cannot capture a copy from the host."""
    return torch.tensor(function.inputs[index].default, dtype=dtype, device=device)


def solve(function: Function, gravity: float, given: Sequence[Any], leading: tuple[int, ...]) -> tuple[Any, ...]:
    dtype, device, count = given[0].dtype, given[0].device, math.prod(leading)
    if count > MOST_PROBLEMS:
        raise ValueError(f"{function.name}: a batch on a device may have {MOST_PROBLEMS} problems, but has {count}")
    library, entry = _library(device), _entry(function, dtype, device)
    with torch.cuda.device(device):
        # PyTorch reuses a freed copy only on the stream that made it, and so after the kernel.
        inputs = []
        for index, (port, given_tensor) in enumerate(zip(function.inputs, given)):
            tensor = _default(function, index, dtype, device) if given_tensor is None else given_tensor
            inputs.append(tensor if port.is_scene else tensor.expand(leading + port.shape).contiguous())
        outputs = tuple(torch.empty(leading + port.shape, dtype=dtype, device=device) for port in function.outputs)
        if refusal := library.torquebench_use_device(device.index or 0):
            raise RuntimeError(f"{function.name}: {refusal.decode()}")
        stream = torch.cuda.current_stream(device).cuda_stream
        if entry(*(tensor.data_ptr() for tensor in (*outputs, *inputs)), gravity, count, stream) != 0:
            raise RuntimeError(library.torquebench_last_error().decode())
    return outputs
