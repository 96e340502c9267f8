"""The network that measures noise, as internal/noise/survey runs it. Cells are (count, rows, columns, features)."""
from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn import functional

WIDTH, BLOCK_WIDTH, HIDDEN, SLOTS, LAYERS = 96, 48, 160, 24, 4
POOLS, SPECTRUM_HIDDEN = 2, 128
PLANES, SHAPES = 3, 64
VARIANCES, DOUBTS = 6, 2  # of each opponent plane and each channel; of luma and of chroma
NOWHERE = -1e4  # a score with which a cell takes no part in a mean


class Reading(NamedTuple):
    """All are logarithms."""
    variances: Tensor  # of each cell
    doubts: Tensor  # by how much those may be too high
    shapes: Tensor  # the weight of each shape in the spectrum of each plane


def normalised(x: Tensor) -> Tensor:
    return functional.layer_norm(x, x.shape[-1:])


def sums_around(x: Tensor) -> Tensor:
    """Sums each cell and its eight neighbours."""
    return functional.avg_pool2d(x.permute(0, 3, 1, 2), 3, 1, 1, divisor_override=1).permute(0, 2, 3, 1)


def shares(scores: Tensor, counts: Tensor) -> Tensor:
    """Returns for each column of scores a weight for each cell, as (count, columns, cells). They sum to 1."""
    return (scores + NOWHERE * (1 - counts)).flatten(1, 2).transpose(1, 2).softmax(2)


class Layer(nn.Module):
    """Each cell hears from its neighbours, and from slots that gather cells of a kind from all over the picture."""

    def __init__(self) -> None:
        super().__init__()
        self.gate = nn.Linear(WIDTH, 1)
        self.give, self.take = nn.Linear(WIDTH, SLOTS), nn.Linear(WIDTH, SLOTS)
        self.near, self.far = nn.Linear(WIDTH, WIDTH), nn.Linear(WIDTH, WIDTH)
        self.widen, self.narrow = nn.Linear(WIDTH, HIDDEN), nn.Linear(HIDDEN, WIDTH)

    def forward(self, x: Tensor, counts: Tensor) -> Tensor:
        h = normalised(x)
        gate = (self.gate(h).sigmoid() + 0.01) * counts
        around = sums_around(h * gate) * (1 / (sums_around(gate) + 1e-6))
        slots = self.far(torch.bmm(shares(self.give(h), counts), h.flatten(1, 2)))
        x = x + self.near(around) + torch.bmm(self.take(h).softmax(3).flatten(1, 2), slots).view(x.shape)
        return x + self.narrow(functional.relu(self.widen(normalised(x)), inplace=True))


class Estimator(nn.Module):
    def __init__(self, cell_features: int, block_features: int) -> None:
        super().__init__()
        self.cell, self.block = nn.Linear(cell_features, WIDTH), nn.Linear(block_features, BLOCK_WIDTH)
        self.blocks = nn.Linear(3 * BLOCK_WIDTH, WIDTH)
        self.layers = nn.ModuleList(Layer() for _ in range(LAYERS))
        self.variances, self.doubts = nn.Linear(WIDTH, VARIANCES), nn.Linear(WIDTH, DOUBTS)
        self.pools = nn.Linear(WIDTH, POOLS)
        self.pooled_cells = nn.Linear(POOLS * WIDTH, SPECTRUM_HIDDEN)
        self.pooled_blocks = nn.Linear(POOLS * block_features, SPECTRUM_HIDDEN)
        self.shapes = nn.Linear(SPECTRUM_HIDDEN, PLANES * SHAPES)

    def forward(self, cells: Tensor, blocks: Tensor, counts: Tensor, turn: Tensor) -> Reading:
        """blocks has a further first axis for the four of a cell, and counts is 1 where a cell counts.

        turn says which feature each one becomes when the picture is turned. Picking the weights by it
        costs much less than moving the features.
        """
        each = functional.relu(functional.linear(blocks, self.block.weight[:, turn[:blocks.shape[-1]]], self.block.bias))
        summed = torch.cat([each.mean(0), each.amax(0), each.amin(0)], 3)
        x = functional.linear(cells, self.cell.weight[:, turn], self.cell.bias) + self.blocks(summed)
        for layer in self.layers:
            x = layer(x, counts)
        h = normalised(x)
        pools = shares(self.pools(h), counts)
        of_blocks = torch.bmm(pools, blocks.mean(0).flatten(1, 2))[:, :, turn[:blocks.shape[-1]].argsort()]
        hidden = self.pooled_cells(torch.bmm(pools, h.flatten(1, 2)).flatten(1)) + self.pooled_blocks(of_blocks.flatten(1))
        return Reading(self.variances(x), self.doubts(h), self.shapes(hidden.relu()).view(-1, PLANES, SHAPES))
