"""Muon (Jordan and others, 2024) for the inner weights, and Adam for the rest, with the loop that every training runs."""
import time
from pathlib import Path
from typing import Callable

import torch
from torch import Tensor, nn

MOMENTUM, DECAY = 0.95, 0.04
CHECKPOINT_STEPS = 250


def orthogonalise(m: Tensor) -> Tensor:
    """Brings the singular values of a tall matrix near 1, by Muon's Newton-Schulz iteration."""
    m = m / (m.norm() + 1e-12)
    for _ in range(5):
        gram = m.T @ m
        m = torch.addmm(m, m, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), beta=3.4445)
    return m


class Optimiser:
    def __init__(self, inner: list[nn.Parameter], muon_rate: float, outer: list[tuple[list[nn.Parameter], float]]) -> None:
        """outer has groups of parameters for Adam, each with its rate."""
        self.inner, self.muon_rate = inner, muon_rate
        self.momenta = [torch.zeros_like(p) for p in inner]
        self.adam = torch.optim.Adam([{"params": group, "full": rate} for group, rate in outer], betas=(0.9, 0.99))

    def step(self, rate: float) -> None:
        """Follows the gradients, at this share of the full learning rates."""
        for group in self.adam.param_groups:
            group["lr"] = rate * group["full"]
        self.adam.step()
        for p, momentum in zip(self.inner, self.momenta):
            assert p.grad is not None
            momentum.mul_(MOMENTUM).add_(p.grad)
            ahead = p.grad.add(momentum, alpha=MOMENTUM).flatten(0, -2)
            update = orthogonalise(ahead) if ahead.shape[0] >= ahead.shape[1] else orthogonalise(ahead.T).T
            p.data.mul_(1 - rate * self.muon_rate * DECAY).sub_(update.reshape(p.shape), alpha=rate * self.muon_rate)

    def train(self, net: nn.Module, steps: int, path: Path, loss: Callable[[int], Tensor], rate: Callable[[int], float]) -> None:
        """Takes the steps that the checkpoint at path lacks. Both functions are given the step, counted from 1."""
        done = self.resume(net, path) if path.exists() else 0
        losses, start = [], time.monotonic()
        for step in range(done + 1, steps + 1):
            net.zero_grad(set_to_none=True)
            value = loss(step)
            value.backward()
            torch.nn.utils.clip_grad_norm_(net.parameters(), 1.0, error_if_nonfinite=True)
            self.step(rate(step))
            losses.append(value.item())
            if step % CHECKPOINT_STEPS == 0 or step == steps:
                self.save(net, step, path)
                print(f"{path.stem} {step}/{steps}: loss {sum(losses) / len(losses):.4f}, {time.monotonic() - start:.0f} s", flush=True)
                losses = []

    def save(self, net: nn.Module, done: int, path: Path) -> None:
        """Writes a checkpoint after so many steps, whole or not at all."""
        draft = path.with_suffix(".draft")
        torch.save({"net": net.state_dict(), "adam": self.adam.state_dict(), "momenta": self.momenta,
                    "done": done, "random": torch.get_rng_state()}, draft)
        draft.replace(path)

    def resume(self, net: nn.Module, path: Path) -> int:
        """Reads a checkpoint, and returns its number of steps."""
        state = torch.load(path)
        net.load_state_dict(state["net"])
        self.adam.load_state_dict(state["adam"])
        self.momenta = state["momenta"]
        torch.set_rng_state(state["random"])
        return state["done"]
