"""Run with: python3 -m unittest discover bench/train"""
import tempfile
import unittest
from pathlib import Path

import torch
from torch import Tensor

from model import fold
from raw import fit
from raw_data import SIDE, SITES, Examples, mirrored


def packed(mosaics: Tensor) -> Tensor:
    """Takes mosaics (count, height, width) to maps whose channels are the sites of each in turn."""
    return torch.cat(list(fold(mosaics[..., None])), 2)


class TestRaw(unittest.TestCase):
    def test_mirroring_the_cells_mirrors_the_mosaic(self) -> None:
        mosaics = torch.randn(2, 6, 6)
        self.assertTrue(torch.equal(mirrored(packed(mosaics), True, False), packed(mosaics.transpose(1, 2))))
        self.assertTrue(torch.equal(mirrored(packed(mosaics), False, True), packed(mosaics.flip(1, 2))))
        self.assertTrue(torch.equal(mirrored(packed(mosaics), True, True), packed(mosaics.transpose(1, 2).flip(1, 2))))

    def test_a_finished_run_resumes_with_its_weights(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path, checkpoint = Path(folder) / "mosaics.f32", Path(folder) / "mosaic.pt"
            path.write_bytes(torch.randn(2, 3, SITES, SIDE, SIDE).numpy().tobytes())
            examples = Examples(path)
            trained, resumed = fit(examples, 2, checkpoint), fit(examples, 2, checkpoint)
            untrained = fit(examples, 0, Path(folder) / "other.pt")
        self.assertTrue(torch.equal(trained.head.weight, resumed.head.weight))
        self.assertFalse(torch.equal(trained.head.weight, untrained.head.weight))
