"""PyTorch tensors, and the backward pass."""

from __future__ import annotations

from typing import Any, Optional, Sequence

import torch

from . import _cuda
from ._function import Function

Tensors = tuple[torch.Tensor, ...]
Given = Sequence[Optional[torch.Tensor]]


def _solve(function: Function, gravity: float, given: Given, leading: tuple[int, ...]) -> Tensors:
    # A lazily negated view holds other numbers than it shows.
    plain = [None if tensor is None else tensor.detach().resolve_neg() for tensor in given]
    if any(tensor is not None and tensor.is_cuda for tensor in plain):
        return _cuda.solve(function, gravity, plain, leading)
    arrays = [None if tensor is None else tensor.numpy() for tensor in plain]
    return tuple(torch.from_numpy(result) for result in function.on_arrays(gravity, arrays, leading))


def _stacked(function: Function, results: Sequence[Any], gradients: Tensors) -> torch.Tensor:
    """Weights as one vector: each result's gradient in turn, by rows, and for each step where there are steps."""
    parts = []
    for port, result, gradient in zip(function.outputs, results, gradients):
        if port.is_position:
            gradient = function.joints.tangent_gradient(result, gradient)
        parts.append(gradient.flatten(port.per_step - len(port.shape)) if port.shape else gradient[..., None])
    return parts[0] if len(parts) == 1 else torch.cat(parts, -1)


def _pulled_back(
    function: Function,
    product: Function,
    gravity: float,
    leading: tuple[int, ...],
    saved: Sequence[Any],
    gradients: Tensors,
    needed: Sequence[bool],
) -> list[Optional[torch.Tensor]]:
    """`saved` holds the inputs and then the results."""
    given = {port.name: tensor for port, tensor in zip(function.inputs, saved)}
    weights = [port for port in product.inputs if port.name not in given]
    if [port.shape for port in weights] == [port.shape for port in function.outputs]:
        given.update(zip((port.name for port in weights), gradients))
    else:
        given[weights[0].name] = _stacked(function, saved[len(function.inputs) :], gradients)
    found = iter(_solve(product, gravity, [given[port.name] for port in product.inputs], leading))
    wanted: list[Optional[torch.Tensor]] = []
    for port, tensor, is_needed in zip(function.inputs, saved, needed):
        if port.is_scene:
            wanted.append(None)
            continue
        gradient = next(found)
        if is_needed and port.is_position:
            gradient = function.joints.entry_gradient(tensor, gradient)
        wanted.append(gradient.sum_to_size(tensor.shape) if is_needed else None)
    return wanted


class _Final(torch.autograd.Function):
    """Refuses a gradient's own. once_differentiable would take it for zero where only the inputs ask for it."""

    @staticmethod
    def forward(ctx: Any, name: str, gradient: torch.Tensor, *sources: torch.Tensor) -> torch.Tensor:
        ctx.refusal = f"{name} has no second derivative in PyTorch. The algorithms named -hessian compute those."
        return gradient.clone()

    @staticmethod
    def backward(ctx: Any, *gradients: torch.Tensor) -> None:
        raise RuntimeError(ctx.refusal)


class _Differentiable(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, function: Function, gravity: float, leading: tuple[int, ...], *given: Any) -> Tensors:
        results = _solve(function, gravity, given, leading)
        has_quaternions = function.joints.nq > function.joints.nv
        needed = [result if port.is_position and has_quaternions else None for port, result in zip(function.outputs, results)]
        ctx.call = function, gravity, leading
        ctx.save_for_backward(*given, *needed)
        return results

    @staticmethod
    def backward(ctx: Any, *gradients: torch.Tensor) -> tuple[Optional[torch.Tensor], ...]:
        function, gravity, leading = ctx.call
        product = function.product
        if product is None:
            raise RuntimeError(f"{function.name} has no backward pass. Detach its result, or call it under no_grad().")
        saved = ctx.saved_tensors
        with torch.no_grad():
            found = _pulled_back(function, product, gravity, leading, saved, gradients, ctx.needs_input_grad[3:])
        if torch.is_grad_enabled():
            sources = [tensor for tensor in (*saved, *gradients) if tensor is not None]
            found = [None if part is None else _Final.apply(function.name, part, *sources) for part in found]
        return (None, None, None, *found)


def _is_watched(given: Given) -> bool:
    """Whether PyTorch must see the call. A trace would take its results for constants, and so would forward mode."""
    if torch.jit.is_tracing() or getattr(torch.autograd.forward_ad, "_current_level", 0) >= 0:
        return True
    return torch.is_grad_enabled() and any(tensor is not None and tensor.requires_grad for tensor in given)


def at_once(function: Function, gravity: Any, given: Sequence[Any]) -> Any:
    """Leaves the checks to the bridge, where no gradient is wanted. None where that cannot take the arguments."""
    if not all(tensor is None or type(tensor) is torch.Tensor for tensor in given) or _is_watched(given):
        return None
    if given[0].is_cuda:
        return None
    try:
        result = function.kernel(gravity, *[None if tensor is None else tensor.numpy() for tensor in given])
    except (TypeError, RuntimeError):
        return None
    if isinstance(result, tuple):
        return tuple(map(torch.from_numpy, result))
    return None if result is None else torch.from_numpy(result)


def call(function: Function, gravity: float, given: Given, leading: tuple[int, ...]) -> Tensors:
    """The arguments have been checked."""
    if _is_watched(given):
        return _Differentiable.apply(function, gravity, leading, *given)  # type: ignore[no-any-return]
    return _solve(function, gravity, given, leading)
