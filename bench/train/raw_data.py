"""The inputs of the network for mosaics, and batches from the examples that bench/internal/mosaics writes."""
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from model import SOFT_LIMIT, local_mean

SITES = 4  # of a cell, row by row; the middle two are green
FEATURES = 3 * SITES
SIDE, WINDOW = 128, 64  # in cells
GRID = 16  # windows are weighed on this grid, and then moved by up to as much
MOST_BRIGHTNESS = 400.0
TRANSPOSED_SITES, TURNED_SITES = [0, 2, 1, 3], [3, 2, 1, 0]


def features(noisy: Tensor, estimate: Tensor) -> Tensor:
    """Returns what internal/filter/network/mosaic.go makes of planes (count, 4, height, width), with the channels last."""
    mean = local_mean(estimate)
    differences = torch.cat([noisy - estimate, noisy - mean], 1)
    softened = differences * torch.rsqrt(1 + (differences / SOFT_LIMIT) ** 2)
    brightness = (1 + mean.clamp(0, MOST_BRIGHTNESS)) ** 0.25 - 1
    return torch.cat([softened, brightness], 1).permute(0, 2, 3, 1)


class Batch(NamedTuple):
    features: Tensor
    error: Tensor  # the truth less the estimate: the ideal correction

    def handicapped(self, share: float) -> "Batch":
        """Puts a share of the residual back into the estimate. With all of it, the network must denoise alone."""
        residual, rest = self.features[..., :SITES], self.features[..., SITES:]
        return Batch(torch.cat([(1 - share) * residual, rest], 3), self.error - share * residual)


class Examples:
    def __init__(self, path: Path) -> None:
        record = 3 * SITES * SIDE * SIDE
        count = path.stat().st_size // (4 * record)
        self.corners = (SIDE - WINDOW) // GRID
        self.maps = torch.empty(count, SIDE, SIDE, FEATURES + SITES, dtype=torch.float16)
        weights = torch.empty(count, self.corners ** 2, dtype=torch.float64)
        with path.open("rb") as file:
            for i in range(count):
                noisy, estimate, truth = torch.from_numpy(np.fromfile(file, "<f4", record)).view(3, 1, SITES, SIDE, SIDE)
                self.maps[i] = torch.cat([features(noisy, estimate), (truth - estimate).permute(0, 2, 3, 1)], 3)[0]
                # Texture, which shows in the error, is drawn more often than sky.
                errors = functional.avg_pool2d((truth - estimate).square().mean(1, True), GRID)
                weights[i] = functional.avg_pool2d(errors, WINDOW // GRID + 1, 1).clamp(0.03, 0.25).sqrt().flatten()
        self.odds = weights.flatten().cumsum(0)

    def batch(self, size: int) -> Batch:
        """Draws windows, each mirrored at random in the ways that leave the greens on their diagonal."""
        drawn = torch.searchsorted(self.odds, torch.rand(size, dtype=torch.float64) * self.odds[-1]).tolist()
        windows = torch.empty(size, WINDOW, WINDOW, FEATURES + SITES)
        for window, index, (dy, dx, mirror) in zip(windows, drawn, torch.randint(GRID, (size, 3)).tolist()):
            example, corner = divmod(index, self.corners ** 2)
            y, x = corner // self.corners * GRID + dy, corner % self.corners * GRID + dx
            window.copy_(mirrored(self.maps[example, y:y + WINDOW, x:x + WINDOW].float(), bool(mirror & 1), bool(mirror & 2)))
        return Batch(windows[..., :FEATURES], windows[..., FEATURES:])


def mirrored(maps: Tensor, transposed: bool, turned: bool) -> Tensor:
    """Transposes the mosaics in maps (height, width, fours of sites), and turns them by half a circle, as asked."""
    sites = torch.arange(maps.shape[2]).view(-1, SITES)
    if transposed:
        maps, sites = maps.transpose(0, 1), sites[:, TRANSPOSED_SITES]
    if turned:
        maps, sites = maps.flip(0, 1), sites[:, TURNED_SITES]
    return maps @ torch.eye(maps.shape[2])[:, sites.flatten()]  # far quicker than indexing the last axis
