"""One phase of training, with checkpoints from which it resumes."""
import time
from pathlib import Path
from typing import NamedTuple, Optional

import torch
from torch import Tensor

from data import Batch, Examples
from model import FULL, GRAY, PLANES, UNet, Widths
from optimiser import Optimiser

BATCH_SIZE = 24
MUON_RATE, ADAM_RATE = 0.007, 0.002
TAIL_RATE = 0.0005  # the correction is small beside the channels that it is made from
WARM_UP = 100  # steps
CHECKPOINT_STEPS = 250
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


def loss(net: UNet, batch: Batch) -> Tensor:
    """The logarithm of each window's squared error, as PSNR has it. A gray window has one plane."""
    errors = (net(batch.features, batch.conditions) - batch.error).square().flatten(1).view(BATCH_SIZE, -1, 16 * PLANES)
    planes = errors.mean(1).view(BATCH_SIZE, -1, PLANES).mean(1)
    return (torch.where(batch.conditions[:, GRAY] > 0, planes[:, 0], planes.mean(1)) + LOSS_FLOOR).log().mean()


def optimiser_of(net: UNet) -> Optimiser:
    outer = {id(p) for p in (net.told, net.head.weight, net.tail.weight)}
    inner = [p for p in net.parameters() if p.dim() > 1 and id(p) not in outer]
    rest = [p for p in net.parameters() if p.dim() == 1 and p is not net.tail.bias] + [net.told, net.head.weight]
    return Optimiser(inner, MUON_RATE, [(rest, ADAM_RATE), ([net.tail.weight, net.tail.bias], TAIL_RATE)])


def fit(phase: Phase, examples: Examples, work: Path) -> UNet:
    torch.manual_seed(0)
    net, path, done = UNet(phase.widths), work / f"{phase.name}.pt", 0
    optimiser = optimiser_of(net)
    if path.exists():
        done = optimiser.resume(net, path)
    elif phase.after:
        optimiser.resume(net, work / f"{phase.after}.pt")
    odds, losses, start = examples.odds(phase.gray_share), [], time.monotonic()
    for step in range(done + 1, phase.steps + 1):
        net.zero_grad(set_to_none=True)
        rate, handicap = (first + (last - first) * step / phase.steps for first, last in (phase.rates, phase.handicaps))
        batch = examples.batch(odds, BATCH_SIZE)
        value = loss(net, batch.handicapped(handicap) if handicap else batch)
        value.backward()
        torch.nn.utils.clip_grad_norm_(net.parameters(), 1.0, error_if_nonfinite=True)
        optimiser.step(rate if phase.after else rate * min(1, step / WARM_UP))
        losses.append(value.item())
        if step % CHECKPOINT_STEPS == 0 or step == phase.steps:
            optimiser.save(net, step, path)
            print(f"{phase.name} {step}/{phase.steps}: loss {sum(losses) / len(losses):.4f}, {time.monotonic() - start:.0f} s", flush=True)
            losses = []
    return net
