"""Makes the examples, trains the network for mosaics on them, and exports it. Run it again to resume."""
import argparse
from pathlib import Path

import torch
from torch import Tensor
from torch.nn import functional

from export import write_weights
from fit import optimiser_of
from model import UNet
from raw_data import FEATURES, SITES, Batch, Examples, features
from setting import ROOT, made, prepare

WIDTHS = (48, 80, 96)
EXAMPLES, STEPS, BATCH_SIZE = 5000, 15000, 16
WARM_UP = 100  # steps
STEADY_SHARE = 0.2  # of the steps have the full rates, which then fall to 0
# The estimate is hard to better, so an untrained network gets little gradient from it. It first learns to
# denoise alone, and is then given the estimate by degrees.
ALONE_STEPS, JOINING_STEPS = 800, 200
LOSS_FLOOR = 0.05  # in units of the noise's variance; below it, errors count about linearly
SITE_WEIGHTS = torch.tensor([0.3, 0.2, 0.2, 0.3])  # a developer amplifies red and blue, and spreads them further
VECTOR_HEIGHT, VECTOR_WIDTH = 19, 26  # no multiples of a cell, so that padding is tested too


def correction(net: UNet, inputs: Tensor) -> Tensor:
    return net(inputs, torch.zeros(len(inputs), 0))


def loss(net: UNet, batch: Batch) -> Tensor:
    """The logarithm of each window's squared error, as PSNR has it."""
    errors = (correction(net, batch.features) - batch.error).square().flatten(1, 2) @ SITE_WEIGHTS
    return (errors.mean(1) + LOSS_FLOOR).log().mean()


def fit(examples: Examples, steps: int, checkpoint: Path) -> UNet:
    torch.manual_seed(0)
    net = UNet(WIDTHS, FEATURES, SITES, 0)

    def loss_at(step: int) -> Tensor:
        batch = examples.batch(BATCH_SIZE)
        handicap = min(1, 1 - (step - ALONE_STEPS) / JOINING_STEPS)
        return loss(net, batch.handicapped(handicap) if handicap > 0 else batch)

    def rate(step: int) -> float:
        return min(1, step / WARM_UP, (1 - step / steps) / (1 - STEADY_SHARE))

    optimiser_of(net).train(net, steps, checkpoint, loss_at, rate)
    return net


@torch.no_grad()
def export(net: UNet, package: Path) -> None:
    """Writes the weights, and as a test vector the noisy planes, the estimate and the correction of a drawn scene."""
    write_weights(net, package / "mosaic.weights")
    torch.manual_seed(0)
    y, x = torch.meshgrid(torch.arange(VECTOR_HEIGHT), torch.arange(VECTOR_WIDTH), indexing="ij")
    light = 60.0 * (x > y + 12) + 3 * torch.sin(x * y / 20) + 600.0 * (y > 15)
    clean = torch.tensor([0.5, 1, 1, 0.7])[None, :, None, None] * light
    noisy, estimate = clean + torch.randn(clean.shape), clean + 0.3 * torch.randn(clean.shape)
    padded = functional.pad(features(noisy, estimate), (0, 0, 0, -VECTOR_WIDTH % net.cell, 0, -VECTOR_HEIGHT % net.cell))
    change = correction(net, padded)[:, :VECTOR_HEIGHT, :VECTOR_WIDTH].permute(0, 3, 1, 2)
    (package / "testdata/mosaic.f32").write_bytes(torch.cat([noisy, estimate, change]).numpy().astype("<f4").tobytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "internal/filter/network", help="folder of the Go package")
    parser.add_argument("--steps", type=int, default=STEPS, help="number of steps")
    args = prepare(parser)
    examples = Examples(made("mosaics", args.work / "mosaics.f32", "-photographs", args.photographs.resolve(), "-count", EXAMPLES))
    export(fit(examples, args.steps, args.work / "mosaic.pt"), args.out)


if __name__ == "__main__":
    main()
