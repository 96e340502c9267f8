"""A 3x3 convolution for channels-last maps that trains faster than PyTorch's own, through winograd.c."""
import ctypes
import functools
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import torch
from torch import Tensor

TILE, BATCH, CHANNEL_STEP = 4, 32, 16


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


def call(name: str, result: Tensor, x: Tensor, other: Tensor) -> Tensor:
    x, other = x.contiguous(), other.contiguous()
    pointers = (ctypes.c_void_p(t.data_ptr()) for t in (result, x, other))
    library()[name](*pointers, *map(ctypes.c_long, (tiles(x), x.shape[1], x.shape[3], other.shape[3])))
    return result


def apply(x: Tensor, weight: Tensor) -> Tensor:
    return call("convolve", x.new_empty((*x.shape[:3], weight.shape[3])), x, weight)


class Convolution(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, *inputs: Tensor) -> Tensor:  # type: ignore[override]
        x, weight, bias = inputs
        ctx.save_for_backward(x, weight)
        return apply(x, weight).add_(bias)

    @staticmethod
    def backward(ctx: Any, *gradients: Tensor) -> tuple[Tensor, Tensor, Tensor]:
        (x, weight), dy = ctx.saved_tensors, gradients[0].contiguous()
        return (apply(dy, weight.flip(0, 1).transpose(2, 3)),
                call("weight_gradient", weight.new_empty(weight.shape), x, dy), dy.flatten(0, 2).sum(0))


def plain(x: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
    """The same by PyTorch, for any shape."""
    return torch.conv2d(x.permute(0, 3, 1, 2), weight.permute(3, 2, 0, 1), bias, padding=1).permute(0, 2, 3, 1)


def convolve(x: Tensor, weight: Tensor, bias: Tensor) -> Tensor:
    """Convolves x (count, height, width, in) with weight (3, 3, in, out), with zeros beyond the borders."""
    return Convolution.apply(x, weight, bias) if fits(x, weight) else plain(x, weight, bias)
