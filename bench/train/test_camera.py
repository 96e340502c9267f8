"""Run with: python3 -m unittest discover bench/train"""
import tempfile
import unittest
from pathlib import Path

import numpy as np
import torch

import camera
from camera_data import CONDITIONS, FEATURES, PER_PIXEL, PER_UNIT, SIDE, Examples
from model import PLANES, UNet
from weights_file import read_tensors


def gray_examples(path: Path) -> Examples:
    """One whose ideal correction is half of its first feature, and whose other planes hold nonsense."""
    pixels = np.zeros((SIDE, SIDE, PER_PIXEL))
    pixels[..., 0] = np.random.default_rng(1).normal(size=(SIDE, SIDE))
    pixels[..., FEATURES:] = np.dstack([pixels[..., 0] / 2, np.full((SIDE, SIDE, PLANES - 1), 9), np.full((SIDE, SIDE), 2)])
    path.write_bytes((np.hstack([np.zeros(CONDITIONS), 1, pixels.ravel()]) * PER_UNIT).round().astype("<i2").tobytes())
    return Examples([path])


class CameraTest(unittest.TestCase):
    def setUp(self) -> None:
        torch.manual_seed(1)
        torch.set_num_threads(1)

    def test_starts_as_the_colour_network(self) -> None:
        colour = UNet()
        colour.load_state_dict(read_tensors(camera.PACKAGE / "colour.weights"))
        features, conditions = torch.randn(1, 32, 32, FEATURES), torch.rand(1, CONDITIONS)
        want = colour(features[..., :2 * PLANES], conditions[:, :len(colour.told)])
        self.assertLess(float((camera.new_network()(features, conditions) - want).abs().max()), 1e-4)
        self.assertGreater(float(want.std()), 0.01)

    def test_windows_keep_their_planes_together_and_only_those_count(self) -> None:
        with tempfile.TemporaryDirectory() as scratch:
            batch = gray_examples(Path(scratch) / "snapshots.bin").batch(8)
        self.assertLess(float((batch.corrections[..., 0] - batch.features[..., 0] / 2).abs().max()), 2 / PER_UNIT)
        self.assertAlmostEqual(float((batch.corrections * batch.worth).square().mean()), 1, delta=0.03)
