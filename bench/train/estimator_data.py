"""Batches from the examples that bench/internal/surveys writes."""
import json
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor

from estimator_model import PLANES, VARIANCES

BLOCKS = 4  # in a cell


class Batch(NamedTuple):
    cells: Tensor
    blocks: Tensor
    counts: Tensor  # 1 where a cell counts
    variances: Tensor
    floors: Tensor  # the variances below which an error makes no difference
    readings: Tensor  # of the spectrum of each plane
    kinds: Tensor


class Layout:
    def __init__(self, path: Path) -> None:
        found = json.loads(path.read_text())
        self.cell_features: int = found["CellFeatures"]
        self.block_features: int = found["BlockFeatures"]
        self.per_unit: int = found["PerUnit"]
        self.kinds: list[str] = found["Kinds"]
        self.shape_readings = torch.tensor(found["ShapeReadings"])
        self.band_turns = torch.tensor(found["Turns"])

    def turn_of_features(self, turn: int) -> Tensor:
        """Both a cell's and a block's features start with the bands of each plane."""
        bands = self.band_turns[turn]
        moved = [plane * len(bands) + bands for plane in range(PLANES)]
        return torch.cat([*moved, torch.arange(PLANES * len(bands), self.cell_features)])

    def turn_of_readings(self, turn: int) -> Tensor:
        bands = self.band_turns[turn]
        return torch.cat([bands, torch.arange(len(bands), self.shape_readings.shape[1])])


class Examples:
    """Those of one file, which have so many cells along each side."""

    def __init__(self, path: Path, side: int, layout: Layout) -> None:
        self.side, self.layout = side, layout
        record = np.dtype([("features", "i1", (side, side, layout.cell_features + BLOCKS * layout.block_features)), ("kind", "<f4"),
                           ("answers", "<f4", (side, side, 1 + 2 * VARIANCES)),
                           ("readings", "<f4", (PLANES, layout.shape_readings.shape[1]))])
        self.records = np.memmap(path, record, "r")

    def batch(self, chosen: Tensor) -> Batch:
        def field(name: str) -> Tensor:
            return torch.from_numpy(np.ascontiguousarray(self.records[name][chosen.numpy()]))

        def numbers(stored: Tensor) -> Tensor:
            return torch.empty(stored.shape).copy_(stored).mul_(1 / self.layout.per_unit)

        features, own = field("features"), self.layout.cell_features
        blocks = features[..., own:].unflatten(3, (BLOCKS, -1)).movedim(3, 0)
        counts, variances, floors = field("answers").split([1, VARIANCES, VARIANCES], 3)
        return Batch(numbers(features[..., :own]), numbers(blocks), counts, variances, floors, field("readings"), field("kind").long())
