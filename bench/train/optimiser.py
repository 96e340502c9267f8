"""Muon (Jordan and others, 2024) for the inner weights, and Adam for the rest."""
import torch
from torch import Tensor

from model import UNet

MUON_RATE, MOMENTUM, DECAY = 0.007, 0.95, 0.04
ADAM_RATE = 0.002
TAIL_RATE = 0.0005  # the correction is small beside the channels that it is made from


def orthogonalise(m: Tensor) -> Tensor:
    """Brings the singular values of a tall matrix near 1, by Muon's Newton-Schulz iteration."""
    m = m / (m.norm() + 1e-12)
    for _ in range(5):
        gram = m.T @ m
        m = torch.addmm(m, m, torch.addmm(gram, gram, gram, beta=-4.775, alpha=2.0315), beta=3.4445)
    return m


class Optimiser:
    def __init__(self, net: UNet) -> None:
        outer = {id(p) for p in (net.told, net.head.weight, net.tail.weight)}
        self.inner = [p for p in net.parameters() if p.dim() > 1 and id(p) not in outer]
        self.momenta = [torch.zeros_like(p) for p in self.inner]
        rest = [p for p in net.parameters() if p.dim() == 1 and p is not net.tail.bias] + [net.told, net.head.weight]
        self.adam = torch.optim.Adam([{"params": rest}, {"params": [net.tail.weight, net.tail.bias]}], betas=(0.9, 0.99))

    def step(self, rate: float) -> None:
        """Follows the gradients, at this share of the full learning rates."""
        for group, full in zip(self.adam.param_groups, (ADAM_RATE, TAIL_RATE)):
            group["lr"] = rate * full
        self.adam.step()
        for p, momentum in zip(self.inner, self.momenta):
            assert p.grad is not None
            momentum.mul_(MOMENTUM).add_(p.grad)
            ahead = p.grad.add(momentum, alpha=MOMENTUM).flatten(0, -2)
            update = orthogonalise(ahead) if ahead.shape[0] >= ahead.shape[1] else orthogonalise(ahead.T).T
            p.data.mul_(1 - rate * MUON_RATE * DECAY).sub_(update.reshape(p.shape), alpha=rate * MUON_RATE)
