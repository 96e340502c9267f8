"""The U-Net and its inputs, as internal/filter/network runs them. Maps are (count, height, width, channels)."""
import torch
from torch import Tensor, nn
from torch.nn import functional

import winograd

Widths = tuple[int, ...]  # channels at each resolution, from the finest
FULL, LIGHT = (32, 64, 96), (16, 48, 64)
PLANES = 3
CONDITIONS = 6
GRAY = 4  # the condition that is 1 for a gray picture; those before it are 0 for white noise
THOROUGH = 5  # the one that is 1 after several group passes; across frames, the share of the noise that they have in common
HEAD_SIDE = 4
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
    """A convolution, whose weight is (side, side, in, out). Unless side is 3, each pixel of its input holds a whole window."""

    def __init__(self, side: int, inputs: int, outputs: int, gain: float = 0.6) -> None:
        super().__init__()
        self.weight = nn.Parameter(torch.randn(side, side, inputs, outputs) * gain / (side * inputs ** 0.5))
        self.bias = nn.Parameter(torch.zeros(outputs))

    def forward(self, x: Tensor) -> Tensor:
        side, outputs = len(self.weight), len(self.bias)
        if side != 3:
            return torch.addmm(self.bias, x.flatten(0, 2), self.weight.flatten(0, 2)).view(*x.shape[:3], -1)
        padding = (0, -outputs % winograd.CHANNEL_STEP)  # only whole vectors are fast
        return winograd.convolve(x, functional.pad(self.weight, padding), functional.pad(self.bias, padding))[..., :outputs]


class Block(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.first, self.second = Layer(3, width, width), Layer(3, width, width, 0.2)

    def forward(self, x: Tensor) -> Tensor:
        return winograd.residual(x, *self.parameters())


class UNet(nn.Module):
    """The names of the parameters are those of the tensors in the weights file."""

    def __init__(self, widths: Widths = FULL, inputs: int = 2 * PLANES, outputs: int = PLANES, conditions: int = CONDITIONS) -> None:
        super().__init__()
        self.cell = 2 ** len(widths)  # the side of a pixel at the coarsest resolution
        neighbours = list(zip(widths, widths[1:]))
        self.told = nn.Parameter(torch.zeros(conditions, widths[0]))
        self.head = Layer(HEAD_SIDE, inputs, widths[0], 0.4)
        self.encode = nn.ModuleList(Block(width) for width in widths)
        self.down = nn.ModuleList(Layer(2, fine, coarse) for fine, coarse in neighbours)
        self.up = nn.ModuleList(Layer(1, coarse, 4 * fine, 0.3) for fine, coarse in neighbours)
        self.decode = nn.ModuleList(Block(width) for width in widths[:-1])
        self.tail = Layer(3, widths[0], 4 * outputs, 0.03)

    def forward(self, x: Tensor, conditions: Tensor) -> Tensor:
        """Returns the output planes for inputs whose sides are multiples of the cell."""
        inputs = x.shape[3]
        rows = functional.pad(x, (0, 0, 1, 1, 1, 1)).flatten(2)
        windows = rows.unfold(1, HEAD_SIDE, 2).unfold(2, HEAD_SIDE * inputs, 2 * inputs)
        x = self.head(windows.flatten(3)) + (conditions @ self.told)[:, None, None]
        x = self.encode[0](x)
        finer = []
        for i, down in enumerate(self.down):
            finer.append(x)
            x = self.encode[i + 1](down(fold(x)))
        for i in reversed(range(len(finer))):
            x = self.decode[i](unfold(self.up[i](x)) + finer[i])
        return unfold(self.tail(x))
