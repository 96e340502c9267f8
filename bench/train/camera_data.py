"""Batches of windows from the examples that bench/internal/snapshots writes."""
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from model import PLANES

SIDE, WINDOW = 192, 128
CONDITIONS, FEATURES = 8, 3 * PLANES
PER_PIXEL = FEATURES + PLANES + 1
PER_UNIT = 512


class Batch(NamedTuple):
    features: Tensor
    conditions: Tensor
    corrections: Tensor  # the ideal ones
    worth: Tensor  # of an error in each of those; 0 in the planes that a picture lacks


class Examples:
    def __init__(self, paths: list[Path]) -> None:
        record = np.dtype([("conditions", "<i2", CONDITIONS), ("planes", "<i2"), ("pixels", "<i2", (SIDE, SIDE, PER_PIXEL))])
        self.records = [r for path in paths for r in np.memmap(path, record, "r")]

    def batch(self, size: int) -> Batch:
        """Draws windows, each flipped and turned at random."""
        windows, conditions = torch.empty(size, WINDOW, WINDOW, PER_PIXEL), torch.empty(size, CONDITIONS)
        shares = torch.zeros(size, 1, 1, PLANES)
        for i, index in enumerate(torch.randint(len(self.records), (size,)).tolist()):
            record = self.records[index]
            y, x = torch.randint(SIDE - WINDOW + 1, (2,)).tolist()
            flip_y, flip_x, turn = torch.randint(2, (3,)).tolist()
            part = record["pixels"][y:y + WINDOW, x:x + WINDOW][::1 - 2 * flip_y, ::1 - 2 * flip_x]
            windows[i].numpy()[:] = part.swapaxes(0, 1) if turn else part
            conditions[i].numpy()[:] = record["conditions"]
            planes = int(record["planes"]) // PER_UNIT
            shares[i, ..., :planes] = (PLANES / planes) ** 0.5
        features, corrections, worth = windows.mul_(1 / PER_UNIT).split([FEATURES, PLANES, 1], 3)
        return Batch(features, conditions / PER_UNIT, corrections, worth * shares)
