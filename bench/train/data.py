"""Batches of windows from the examples that bench/internal/pairs writes."""
import copy
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from model import CONDITIONS, GRAY, PLANES, UNet, features

SIDE, WINDOW = 256, 64
CELL = 16  # windows are weighed on this grid, and then moved by up to as much


class Batch(NamedTuple):
    features: Tensor
    conditions: Tensor
    error: Tensor  # the truth less the estimate: the ideal correction

    def handicapped(self, share: float) -> "Batch":
        """Puts a share of the residual back into the estimate. With all of it, the network must denoise alone."""
        residual, detail = self.features.split(PLANES, 3)
        return Batch(torch.cat([(1 - share) * residual, detail], 3), self.conditions, self.error - share * residual)


class Examples:
    def __init__(self, paths: list[Path], alone: bool = False) -> None:
        """With alone, the noisy picture stands for the estimate."""
        files = [np.memmap(path, "<f4", "r").reshape(-1, CONDITIONS + 3 * PLANES * SIDE * SIDE) for path in paths]
        records = [record for file in files for record in file]
        self.files = torch.tensor([i for i, file in enumerate(files) for _ in file])  # that each example is from
        self.conditions = torch.tensor(np.array([record[:CONDITIONS] for record in records]))
        self.maps = torch.empty(len(records), SIDE, SIDE, 3 * PLANES, dtype=torch.float16)
        self.corners = (SIDE - WINDOW) // CELL
        self.weights = torch.empty(len(records), self.corners ** 2, dtype=torch.float64)
        for i, record in enumerate(records):
            noisy, estimate, clean = torch.tensor(np.array(record[CONDITIONS:])).view(3, 1, PLANES, SIDE, SIDE)
            start = noisy if alone else estimate
            self.maps[i] = torch.cat([features(noisy, start), (clean - start).permute(0, 2, 3, 1)], 3)[0]
            # Texture, which shows in the error of luma, is drawn more often than sky.
            cells = functional.avg_pool2d((clean - estimate)[:, :1].square(), CELL)
            self.weights[i] = functional.avg_pool2d(cells, WINDOW // CELL + 1, 1).clamp(0.01, 0.25).sqrt().flatten()

    def weighted(self, factors: Tensor) -> "Examples":
        """Returns the examples with the odds of each multiplied by its factor."""
        other = copy.copy(self)
        other.weights = self.weights * factors[:, None]
        return other

    @torch.no_grad()
    def taught_by(self, teacher: UNet) -> "Examples":
        """Returns the gray examples with the teacher's correction in the place of the truth. That is free of what
        no network can predict, so a smaller one learns faster from it."""
        gray, taught = (self.conditions[:, GRAY] > 0) & (self.weights.sum(1) > 0), copy.copy(self)
        taught.files, taught.conditions = self.files[gray], self.conditions[gray]
        taught.maps, taught.weights = self.maps[gray], self.weights[gray]
        for maps, conditions in zip(taught.maps, taught.conditions):
            x = maps[None, ..., :2 * PLANES].float()
            turned = teacher(x.flip(1, 2).transpose(1, 2), conditions[None]).transpose(1, 2).flip(1, 2)
            maps[..., 2 * PLANES:] = (teacher(x, conditions[None]) + turned)[0] / 2
        return taught

    def odds(self, gray_share: float) -> Tensor:
        """Returns the cumulative odds of every window, with gray ones at this share."""
        gray = self.conditions[:, GRAY:GRAY + 1].double()
        parts = ((gray_share, self.weights * gray), (1 - gray_share, self.weights * (1 - gray)))
        return torch.stack([share * part / part.sum() for share, part in parts if share]).sum(0).flatten().cumsum(0)

    def batch(self, odds: Tensor, size: int) -> Batch:
        """Draws windows, each flipped and turned at random."""
        drawn = torch.searchsorted(odds, torch.rand(size, dtype=torch.float64) * odds[-1]).tolist()
        windows, examples = torch.empty(size, WINDOW, WINDOW, 3 * PLANES), []
        for window, index, (dy, dx, turn) in zip(windows, drawn, torch.randint(CELL, (size, 3)).tolist()):
            example, corner = divmod(index, self.corners ** 2)
            y, x = corner // self.corners * CELL + dy, corner % self.corners * CELL + dx
            part = self.maps[example, y:y + WINDOW, x:x + WINDOW].float()
            part = part.flip([axis for axis in (0, 1) if turn >> axis & 1])
            window.copy_(part.transpose(0, 1) if turn & 4 else part)
            examples.append(example)
        return Batch(windows[..., :2 * PLANES], self.conditions[examples], windows[..., 2 * PLANES:])
