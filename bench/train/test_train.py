"""Run with: python3 -m unittest discover bench/train"""
import tempfile
import unittest
from pathlib import Path
from typing import Callable

import numpy as np
import torch
from torch import Tensor

import winograd
from data import SIDE, Examples
from export import correction, write_weights
from fit import Phase, fit
from model import CONDITIONS, GRAY, LIGHT, PLANES, UNet
from weights_file import write_tensors

SMALLEST = (16, 16, 16)


def spoiled_examples(path: Path) -> Examples:
    """Gray examples whose estimate keeps half of the noise, so the ideal correction is minus the residual."""
    noise = np.random.default_rng(1).normal(size=(2, 1, PLANES, SIDE, SIDE)) * np.array([1, 0, 0])[:, None, None]
    pictures = (noise * np.array([1, 0.5, 0])[:, None, None, None]).reshape(2, -1)
    path.write_bytes(np.hstack([np.eye(CONDITIONS)[[GRAY, GRAY]], pictures]).astype("<f4").tobytes())
    return Examples([path])


class TrainingTest(unittest.TestCase):
    def setUp(self) -> None:
        torch.manual_seed(1)
        torch.set_num_threads(1)
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.work = Path(scratch.name)

    def agree(self, twins: list[Callable[..., Tensor]], shapes: list[tuple[int, ...]]) -> None:
        inputs = [torch.randn(shape, requires_grad=True) for shape in shapes]
        self.assertTrue(winograd.fits(inputs[0], inputs[1]))
        outputs = [twin(*inputs) for twin in twins]
        gradient = torch.randn(outputs[0].shape)
        for got, want in zip(*[(y, *torch.autograd.grad(y, inputs, gradient)) for y in outputs]):
            self.assertLess(float((got - want).abs().max()), 1e-4 * float(want.std()))

    def test_winograd_and_its_gradients_agree_with_pytorch(self) -> None:
        self.agree([winograd.convolve, winograd.plain], [(32, 12, 12, 32), (3, 3, 32, 48), (48,)])

    def test_so_does_a_residual_block(self) -> None:
        self.agree([winograd.residual, winograd.plain_residual], [(8, 8, 8, 16), (3, 3, 16, 16), (16,), (3, 3, 16, 16), (16,)])

    def test_learns_and_keeps_a_checkpoint(self) -> None:
        examples = spoiled_examples(self.work / "pairs.f32")
        phase = Phase("test", None, 60, 1.0, (8.0, 8.0), widths=SMALLEST)
        net, batch = fit(phase, examples, self.work), examples.batch(examples.odds(1), 8)
        left = (net(batch.features, batch.conditions) - batch.error)[..., 0]
        self.assertLess(float(left.std()), 0.5 * float(batch.error[..., 0].std()))
        resumed = fit(phase._replace(rates=(0.0, 0.0)), examples, self.work)
        self.assertTrue(torch.equal(resumed.tail.weight, net.tail.weight))

    def test_export_rounds_little_and_refuses_what_does_not_fit(self) -> None:
        net, (noisy, estimate), conditions = UNet(LIGHT), torch.randn(2, PLANES, 9, 11), torch.zeros(CONDITIONS)
        before = correction(net, noisy, estimate, conditions)
        write_weights(net, self.work / "weights")
        self.assertLess(float((correction(net, noisy, estimate, conditions) - before).std()), 0.1 * float(before.std()))
        net.told.data[0, 0] = float("inf")
        self.assertRaises(ValueError, write_weights, net, self.work / "weights")

    def test_every_layer_counts_with_any_resolutions_and_planes(self) -> None:
        for resolutions, inputs, outputs, conditions in [(1, 1, 1, 0), (2, 3, 5, 1), (4, 8, 4, 2)]:
            net = UNet((16,) * resolutions, inputs, outputs, conditions)
            result = net(torch.randn(2, net.cell, 3 * net.cell, inputs), torch.randn(2, conditions))
            self.assertEqual(result.shape, (2, net.cell, 3 * net.cell, outputs))
            result.square().sum().backward()
            idle = [name for name, p in net.named_parameters() if p.grad is None or not p.grad.any()]
            self.assertEqual(idle, [] if conditions else ["told"])
            write_weights(net, self.work / "weights")
            self.assertEqual(b"told" in (self.work / "weights").read_bytes(), conditions > 0)

    def test_writes_the_sample_that_go_reads_and_rounds_in_place(self) -> None:
        tensors = {"m": torch.tensor([[1.50001], [-0.25]]), "s": torch.tensor(-36000.5)}
        write_tensors(tensors, self.work / "weights")
        matrix = b"\x01m" + bytes.fromhex("02 02000000 01000000 00008038 0060 00f0")
        scalar = b"\x01s" + bytes.fromhex("00 00000040 b0b9")
        self.assertEqual((self.work / "weights").read_bytes(), b"WGHT\x01\x02\x00" + matrix + scalar)
        self.assertEqual([t.tolist() for t in tensors.values()], [[[1.5], [-0.25]], -36000])
        self.assertRaises(ValueError, write_tensors, {"s": torch.tensor(float("nan"))}, self.work / "weights")
