"""The U-Net and its inputs, as internal/filter/network runs them. Maps are (count, height, width, channels)."""
import torch
from torch import Tensor, nn
from torch.nn import functional

import winograd

Widths = tuple[int, int, int]  # channels at each level, from the finest
FULL, LIGHT = (32, 64, 96), (16, 48, 64)
PLANES = 3
CONDITIONS = 6
GRAY = 4  # the condition that is 1 for a gray picture; those before it are 0 for white noise
THOROUGH = 5  # the one that is 1 after several group passes
TAIL_WIDTH = 16  # 2x2 pixels of three planes, padded to whole vectors
MEAN_REACH = 4
SOFT_LIMIT = 16.0


def local_mean(planes: Tensor) -> Tensor:
    side = 2 * MEAN_REACH + 1
    padded = functional.pad(planes, (MEAN_REACH,) * 4, mode="replicate")
    return functional.avg_pool2d(functional.avg_pool2d(padded, (side, 1), 1), (1, side), 1)


def features(noisy: Tensor, estimate: Tensor) -> Tensor:
    """Returns noisy less the estimate and less its local mean, softly limited, for planes (count, 3, height, width)."""
    both = torch.cat([noisy - estimate, noisy - local_mean(estimate)], 1)
    return (both * torch.rsqrt(1 + (both / SOFT_LIMIT) ** 2)).permute(0, 2, 3, 1)


def fold(x: Tensor) -> Tensor:
    """Makes each 2x2 pixels one, with four times the channels."""
    count, height, width, channels = x.shape
    return x.reshape(count, height // 2, 2, width // 2, 2 * channels).transpose(2, 3).flatten(3)


def unfold(x: Tensor) -> Tensor:
    """Undoes fold."""
    count, height, width, channels = x.shape
    return x.reshape(count, height, width, 2, channels // 2).transpose(2, 3).reshape(count, 2 * height, 2 * width, -1)


class Layer(nn.Module):
    """A convolution. Its weight is (side, side, in, out) if side is 3, and else flattened to a matrix."""

    def __init__(self, side: int, inputs: int, outputs: int, gain: float = 0.6) -> None:
        super().__init__()
        weight = torch.randn(side, side, inputs, outputs) * gain / (side * inputs ** 0.5)
        self.weight = nn.Parameter(weight if side == 3 else weight.flatten(0, 2))
        self.bias = nn.Parameter(torch.zeros(outputs))

    def forward(self, x: Tensor) -> Tensor:
        if self.weight.dim() == 4:
            return winograd.convolve(x, self.weight, self.bias)
        return torch.addmm(self.bias, x.flatten(0, 2), self.weight).view(*x.shape[:3], -1)


class Block(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.first, self.second = Layer(3, width, width), Layer(3, width, width, 0.2)

    def forward(self, x: Tensor) -> Tensor:
        return winograd.residual(x, *self.parameters())


class UNet(nn.Module):
    """The order of the members is that of the weights file."""

    def __init__(self, widths: Widths = FULL) -> None:
        super().__init__()
        fine, middle, coarse = self.widths = widths
        self.told = nn.Parameter(torch.zeros(CONDITIONS, fine))
        self.head, self.fine_in = Layer(4, 2 * PLANES, fine, 0.4), Block(fine)
        self.to_middle, self.middle_in = Layer(2, fine, middle), Block(middle)
        self.to_coarse, self.coarse = Layer(2, middle, coarse), Block(coarse)
        self.from_coarse, self.middle_out = Layer(1, coarse, 4 * middle, 0.3), Block(middle)
        self.from_middle, self.fine_out = Layer(1, middle, 4 * fine, 0.3), Block(fine)
        self.tail = Layer(3, fine, TAIL_WIDTH, 0.03)

    def forward(self, x: Tensor, conditions: Tensor) -> Tensor:
        """Returns the correction for features whose sides are multiples of 8."""
        windows = functional.pad(x, (0, 0, 1, 1, 1, 1)).flatten(2).unfold(1, 4, 2).unfold(2, 8 * PLANES, 4 * PLANES)
        fine = self.fine_in(self.head(windows.flatten(3)) + (conditions @ self.told)[:, None, None])
        middle = self.middle_in(self.to_middle(fold(fine)))
        coarse = self.coarse(self.to_coarse(fold(middle)))
        middle = self.middle_out(unfold(self.from_coarse(coarse)) + middle)
        fine = self.fine_out(unfold(self.from_middle(middle)) + fine)
        return unfold(self.tail(fine)[..., :4 * PLANES])
