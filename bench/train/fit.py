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
    noise: str = "any"  # or another key of train.lessons_of
    widths: Widths = FULL
    teacher: Optional[str] = None  # the phase whose network it imitates


def loss(net: UNet, batch: Batch) -> Tensor:
    """The logarithm of each window's squared error, as PSNR has it. A gray window has one plane."""
    errors = (net(batch.features, batch.conditions) - batch.error).square().flatten(1).view(BATCH_SIZE, -1, 16 * PLANES)
    planes = errors.mean(1).view(BATCH_SIZE, -1, PLANES).mean(1)
    return (torch.where(batch.conditions[:, GRAY] > 0, planes[:, 0], planes.mean(1)) + LOSS_FLOOR).log().mean()


def fit(phase: Phase, examples: Examples, work: Path) -> UNet:
    torch.manual_seed(0)
    net, path, done = UNet(phase.widths), work / f"{phase.name}.pt", 0
    optimiser = Optimiser(net)
    if path.exists() or phase.after:
        state = torch.load(path if path.exists() else work / f"{phase.after}.pt")
        net.load_state_dict(state["net"])
        optimiser.adam.load_state_dict(state["adam"])
        optimiser.momenta, done = state["momenta"], state["done"] if path.exists() else 0
        torch.set_rng_state(state["random"])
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
            draft = path.with_suffix(".draft")
            torch.save({"net": net.state_dict(), "adam": optimiser.adam.state_dict(), "momenta": optimiser.momenta,
                        "done": step, "random": torch.get_rng_state()}, draft)
            draft.replace(path)
            print(f"{phase.name} {step}/{phase.steps}: loss {sum(losses) / len(losses):.4f}, {time.monotonic() - start:.0f} s", flush=True)
            losses = []
    return net
