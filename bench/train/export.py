"""Writes a trained network as internal/filter/network reads it, and a test vector for it."""
from pathlib import Path

import torch
from torch import Tensor
from torch.nn import functional

from model import CONDITIONS, GRAY, PLANES, THOROUGH, UNet, features, local_mean
from weights_file import write_tensors

LEAST_RESIDUAL, STRONG_DETAIL, BLINDING_DETAIL = 0.1, 48, 128
VECTOR_HEIGHT, VECTOR_WIDTH = 27, 42  # no multiples of a cell, so that padding is tested too


def write_weights(net: UNet, path: Path) -> None:
    """Rounds the weights of net to 16-bit fixed point, and writes them."""
    tensors = {name: tensor for name, tensor in net.state_dict().items() if tensor.numel()}  # told is empty with no conditions
    write_tensors(tensors, path)


def gate(x: Tensor, planes: int) -> Tensor:
    """Returns the share of the correction at each pixel of features, as internal/filter/network/gate.go explains."""
    residual, detail = local_mean(x.square().unflatten(3, (2, PLANES)).sum(4).permute(0, 3, 1, 2))[0]
    return (residual / (planes * LEAST_RESIDUAL)).clamp(0, 1) * ((BLINDING_DETAIL - detail) / (BLINDING_DETAIL - STRONG_DETAIL)).clamp(0, 1)


@torch.no_grad()
def correction(net: UNet, noisy: Tensor, estimate: Tensor, conditions: Tensor) -> Tensor:
    """Returns what to add to the estimate, whose shape is (3, height, width)."""
    height, width = noisy.shape[1:]
    x = features(noisy[None], estimate[None])
    whole = net(functional.pad(x, (0, 0, 0, -width % net.cell, 0, -height % net.cell)), conditions[None])
    return whole[0, :height, :width].permute(2, 0, 1) * gate(x, 1 if conditions[GRAY] else PLANES)


def write_vector(net: UNet, gray: bool, path: Path) -> None:
    """Writes the noisy planes, the estimate and the correction of a drawn scene, for thorough work."""
    planes = 1 if gray else PLANES
    torch.manual_seed(planes)
    y, x = torch.meshgrid(torch.arange(VECTOR_HEIGHT), torch.arange(VECTOR_WIDTH), indexing="ij")
    clean = torch.stack([60.0 * (x > y + 15) + torch.sin(x * y / 40), 2.0 * (y > 11), torch.cos(x / 3)])
    present = (torch.arange(PLANES) < planes)[:, None, None]
    noisy = (clean + torch.randn(clean.shape)) * present
    estimate = (clean + 0.3 * torch.randn(clean.shape)) * present
    estimate[:, -9:, :9] = noisy[:, -9:, :9]
    conditions = torch.zeros(CONDITIONS)
    conditions[GRAY], conditions[THOROUGH] = gray, 1
    parts = torch.stack([noisy, estimate, correction(net, noisy, estimate, conditions)])[:, :planes]
    path.write_bytes(parts.numpy().astype("<f4").tobytes())
