"""Rows for a scene, which is an array with one for each obstacle. Orientations are x y z w."""

from __future__ import annotations

import math
from typing import Any, Sequence

import numpy as np

from ._arguments import is_tensor

# MoveIt's code for the kind of solid, its position, its orientation and three dimensions.
ROW_SIZE = 11

_UPRIGHT = (0.0, 0.0, 0.0, 1.0)


def _figures(name: str, values: Sequence[float], count: int) -> list[float]:
    figures = [float(value) for value in values]
    if len(figures) != count or not all(map(math.isfinite, figures)):
        raise ValueError(f"{name} must be {count} finite number{'s' * (count > 1)}, but is {figures}")
    return figures


def _row(code: int, position: Sequence[float], orientation: Sequence[float], dimensions: list[float]) -> list[float]:
    quaternion = _figures("orientation", orientation, 4)
    if not any(quaternion):
        raise ValueError("orientation must not be all zeros; no rotation is (0, 0, 0, 1)")
    if min(dimensions) < 0:
        raise ValueError(f"no size may be negative, but they are {dimensions}")
    return [code, *_figures("position", position, 3), *quaternion, *(dimensions + [0.0, 0.0])[:3]]


def box(position: Sequence[float], sides: Sequence[float], orientation: Sequence[float] = _UPRIGHT) -> list[float]:
    """`sides` are its full sides."""
    return _row(1, position, orientation, _figures("sides", sides, 3))


def sphere(position: Sequence[float], radius: float) -> list[float]:
    return _row(2, position, _UPRIGHT, _figures("radius", [radius], 1))


def cylinder(
    position: Sequence[float], height: float, radius: float, orientation: Sequence[float] = _UPRIGHT
) -> list[float]:
    """Its axis is its own z."""
    return _row(3, position, orientation, _figures("height", [height], 1) + _figures("radius", [radius], 1))


def _counted(function: str, scene: Any, like: Any) -> Any:
    """The scene as the kernels read it, with its count first, and of the same kind and type as `like`."""
    if scene is None or not (is_tensor(like) or isinstance(like, np.ndarray)):
        return scene
    if getattr(scene, "requires_grad", False):
        raise ValueError(f"{function}: there is no gradient by the scene. Detach it.")
    rows = scene if is_tensor(scene) and is_tensor(like) else np.asarray(scene, np.float64)
    shape = tuple(rows.shape)
    if shape != (0,) and (len(shape) != 2 or shape[1] != ROW_SIZE):
        raise ValueError(f"{function}: scene must have the shape (obstacles, {ROW_SIZE}), but has {shape}")
    if not is_tensor(rows):
        numbers = np.concatenate([[len(rows)], rows.ravel()])
        return like.new_tensor(numbers) if is_tensor(like) else numbers.astype(like.dtype.char)
    import torch

    return torch.cat([like.new_full((1,), len(rows)), rows.to(like).flatten()])
