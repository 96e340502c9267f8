"""Makes simulated snapshots, trains the camera network on them, and exports it. Run it again to resume."""
import argparse
from pathlib import Path

import torch
from torch import Tensor

from camera_data import CONDITIONS, FEATURES, Batch, Examples
from fit import optimiser_of
from model import PLANES, UNet
from setting import ROOT, made, prepare
from weights_file import read_tensors, write_tensors

WIDTHS = (32, 64, 96, 128)
PACKAGE = ROOT / "internal/filter/network"
FILES, FILE_EXAMPLES = 7, 1000
RARE_KINDS = {"plain": 1000000, "faint": 2000000}  # have one more file each, from these seeds
STEPS, WARM_UP = 30000, 100
RATE = 0.7  # the share of the full learning rates
STEADY = 0.3  # the share of the steps before the rate falls
BATCH_SIZE = 8
LOSS_FLOOR = 0.5  # in units of the estimate's mean squared error; below it, errors count about linearly
VECTOR_HEIGHT, VECTOR_WIDTH = 16, 32


def loss(net: UNet, batch: Batch) -> Tensor:
    """The logarithm of each window's squared error, as PSNR has it."""
    errors = (net(batch.features, batch.conditions) - batch.corrections) * batch.worth
    return (errors.square().flatten(1).mean(1) + LOSS_FLOOR).log().mean()


@torch.no_grad()
def new_network() -> UNet:
    """Starts as the network for white noise in colour. Its further inputs and resolution have no effect at first."""
    torch.manual_seed(0)
    net = UNet(WIDTHS, FEATURES, PLANES, CONDITIONS)
    own = net.state_dict()
    for name in ("told", "head.weight", "up.2.weight", "decode.2.second.weight"):
        own[name].zero_()
    for name, tensor in read_tensors(PACKAGE / "colour.weights").items():
        own[name][tuple(map(slice, tensor.shape))] = tensor
    return net


def fit(examples: Examples, steps: int, path: Path) -> UNet:
    net = new_network()

    def rate(step: int) -> float:
        return RATE * min(1, step / WARM_UP, (1 - step / steps) / (1 - STEADY))

    optimiser_of(net).train(net, steps, path, lambda _: loss(net, examples.batch(BATCH_SIZE)), rate)
    return net


@torch.no_grad()
def write_vector(net: UNet, path: Path) -> None:
    """Writes some conditions, planes of features, and the planes that the network makes of them."""
    torch.manual_seed(1)
    conditions, features = torch.rand(1, CONDITIONS), torch.randn(1, VECTOR_HEIGHT, VECTOR_WIDTH, FEATURES)
    planes = torch.cat([features, net(features, conditions)], 3).permute(0, 3, 1, 2)
    path.write_bytes(torch.cat([conditions.flatten(), planes.flatten()]).numpy().astype("<f4").tobytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=PACKAGE, help="folder of the Go package")
    parser.add_argument("--files", type=int, default=FILES, help=f"of {FILE_EXAMPLES} examples")
    parser.add_argument("--steps", type=int, default=STEPS, help="of training")
    args = prepare(parser)
    flags = ("-photographs", args.photographs.resolve(), "-count", FILE_EXAMPLES)
    paths = [made("snapshots", args.work / f"snapshots-{i}.bin", *flags, "-first", i * FILE_EXAMPLES) for i in range(args.files)]
    for kind, seed in RARE_KINDS.items():
        paths.append(made("snapshots", args.work / f"snapshots-{kind}.bin", *flags, "-first", seed, "-kind", kind))
    net = fit(Examples(paths), args.steps, args.work / "camera.pt")
    write_tensors(net.state_dict(), args.out / "camera.weights")
    write_vector(net, args.out / "testdata" / "camera.f32")


if __name__ == "__main__":
    main()
