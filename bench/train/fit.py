"""One phase of training, with checkpoints from which it resumes."""
from pathlib import Path
from typing import NamedTuple, Optional

import torch
from torch import Tensor

from data import Batch, Examples
from model import FULL, GRAY, PLANES, UNet, Widths
from optimiser import Optimiser
from weights_file import read_tensors

BATCH_SIZE = 24
MUON_RATE, ADAM_RATE = 0.007, 0.002
TAIL_RATE = 0.0005  # the correction is small beside the channels that it is made from
WARM_UP = 100  # steps
LOSS_FLOOR = 0.08  # in units of the noise's variance; below it, errors count about linearly


class Phase(NamedTuple):
    name: str
    after: Optional[str]  # the phase whose last checkpoint it starts from
    steps: int
    gray_share: float
    rates: tuple[float, float]  # shares of the full learning rates, at its start and end
    handicaps: tuple[float, float] = (0.0, 0.0)  # for Batch.handicapped, likewise
    examples: str = "general"  # or another key of train.lessons_of
    widths: Widths = FULL
    teacher: Optional[str] = None  # the phase whose network it imitates
    floor: float = LOSS_FLOOR


def loss(net: UNet, batch: Batch, floor: float = LOSS_FLOOR) -> Tensor:
    """The logarithm of each window's squared error, as PSNR has it. A gray window has one plane."""
    errors = (net(batch.features, batch.conditions) - batch.error).square().flatten(1).view(BATCH_SIZE, -1, 16 * PLANES)
    planes = errors.mean(1).view(BATCH_SIZE, -1, PLANES).mean(1)
    return (torch.where(batch.conditions[:, GRAY] > 0, planes[:, 0], planes.mean(1)) + floor).log().mean()


def optimiser_of(net: UNet) -> Optimiser:
    outer = {id(p) for p in (net.told, net.head.weight, net.tail.weight)}
    inner = [p for p in net.parameters() if p.dim() > 1 and id(p) not in outer]
    rest = [p for p in net.parameters() if p.dim() == 1 and p is not net.tail.bias] + [net.told, net.head.weight]
    return Optimiser(inner, MUON_RATE, [(rest, ADAM_RATE), ([net.tail.weight, net.tail.bias], TAIL_RATE)])


def fit(phase: Phase, examples: Examples, work: Path, start: Optional[Path] = None) -> UNet:
    """With start, the network has the weights in that file at first."""
    torch.manual_seed(0)
    net, path = UNet(phase.widths), work / f"{phase.name}.pt"
    if start:
        net.load_state_dict(read_tensors(start))
    optimiser = optimiser_of(net)
    if phase.after and not path.exists():
        optimiser.resume(net, work / f"{phase.after}.pt")
    odds = examples.odds(phase.gray_share)

    def between(ends: tuple[float, float], step: int) -> float:
        first, last = ends
        return first + (last - first) * step / phase.steps

    def loss_at(step: int) -> Tensor:
        batch, handicap = examples.batch(odds, BATCH_SIZE), between(phase.handicaps, step)
        return loss(net, batch.handicapped(handicap) if handicap else batch, phase.floor)

    def rate(step: int) -> float:
        return between(phase.rates, step) * (1 if phase.after else min(1, step / WARM_UP))

    optimiser.train(net, phase.steps, path, loss_at, rate)
    return net
