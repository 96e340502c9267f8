"""3x3 convolutions for channels-last maps that train faster than PyTorch's own, through winograd.c."""
import ctypes
import functools
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Optional

import torch
from torch import Tensor

TILE, BATCH, CHANNEL_STEP = 4, 32, 16
STORE, RECTIFY, ADD_OTHER, WHERE_OTHER_POSITIVE = range(4)  # what finishes a convolution


@functools.cache
def library() -> ctypes.CDLL:
    with tempfile.TemporaryDirectory() as scratch:
        built = Path(scratch) / "winograd.so"
        source = Path(__file__).with_suffix(".c")
        subprocess.run(["cc", "-O3", "-march=native", "-mtune=generic", "-shared", "-fPIC", "-o", built, source], check=True)
        return ctypes.CDLL(str(built))


def tiles(x: Tensor) -> int:
    return x.shape[0] * (x.shape[1] // TILE) ** 2


def fits(x: Tensor, weight: Tensor) -> bool:
    """Whether winograd.c takes these shapes."""
    return (x.shape[1] == x.shape[2] and x.shape[1] % TILE == 0 and tiles(x) % BATCH == 0
            and x.shape[3] == weight.shape[2] and all(n % CHANNEL_STEP == 0 for n in weight.shape[2:]))


def call(name: str, tensors: list[Tensor], numbers: list[int]) -> None:
    tensors = [t.contiguous() for t in tensors]
    library()[name](*(ctypes.c_void_p(t.data_ptr()) for t in tensors), *map(ctypes.c_long, numbers))


def apply(x: Tensor, weight: Tensor, bias: Tensor, finish: int = STORE, other: Optional[Tensor] = None) -> Tensor:
    y = x.new_empty((*x.shape[:3], weight.shape[3]))
    call("convolve", [y, x, weight, bias, y if other is None else other], [tiles(x), x.shape[1], *weight.shape[2:], finish])
    return y


def back(x: Tensor, weight: Tensor, dy: Tensor, finish: int = STORE, other: Optional[Tensor] = None) -> tuple[Tensor, Tensor, Tensor]:
    """Returns the gradients of x, so finished, and of the weight and the bias."""
    dweight, dbias = weight.new_empty(weight.shape), weight.new_empty(weight.shape[3])
    call("gradients", [dweight, dbias, x, dy], [tiles(x), x.shape[1], *weight.shape[2:]])
    return apply(dy, weight.flip(0, 1).transpose(2, 3), x.new_zeros(x.shape[3]), finish, other), dweight, dbias


class Convolution(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, *inputs: Tensor) -> Tensor:  # type: ignore[override]
        x, weight, bias = inputs
        ctx.save_for_backward(x, weight)
        return apply(x, weight, bias)

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, ...]:
        x, weight = ctx.saved_tensors
        return back(x, weight, gradients[0].contiguous())


class Residual(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, *inputs: Tensor) -> Tensor:  # type: ignore[override]
        x, first, first_bias, second, second_bias = inputs
        hidden = apply(x, first, first_bias, RECTIFY)
        ctx.save_for_backward(x, first, hidden, second)
        return apply(hidden, second, second_bias, ADD_OTHER, x)

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, ...]:
        (x, first, hidden, second), dy = ctx.saved_tensors, gradients[0].contiguous()
        dhidden, *of_second = back(hidden, second, dy, WHERE_OTHER_POSITIVE, hidden)
        return (*back(x, first, dhidden, ADD_OTHER, dy), *of_second)


def plain(x: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
    """Is convolve by PyTorch, for any shape."""
    return torch.conv2d(x.permute(0, 3, 1, 2), weight.permute(3, 2, 0, 1), bias, padding=1).permute(0, 2, 3, 1)


def plain_residual(x: Tensor, *layers: Tensor) -> Tensor:
    return plain(plain(x, *layers[:2]).relu(), *layers[2:]) + x


def convolve(x: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
    """Convolves x (count, height, width, in) with weight (3, 3, in, out), with zeros beyond the borders."""
    return Convolution.apply(x, weight, bias) if fits(x, weight) else plain(x, weight, bias)


def residual(x: Tensor, *layers: Tensor) -> Tensor:
    """Adds to x the second convolution of the rectified first. Each layer is a weight and a bias."""
    return Residual.apply(x, *layers) if fits(x, layers[0]) else plain_residual(x, *layers)
