"""Writes and reads named tensors in the format that internal/compute/weights describes."""
import io
import math
import struct
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

MAGIC, VERSION = b"WGHT", 1
MOST_UNITS = 2 ** 15 - 1  # that a value can have
LEAST_UNIT = 2.0 ** -100  # keeps values clear of the denormal numbers, which are slow


def unit_of(tensor: Tensor) -> float:
    """Returns the finest unit in which the values fit. It is a power of two, so rounding them again changes nothing."""
    needed = max(float(tensor.abs().max()) / MOST_UNITS, LEAST_UNIT)
    return 2.0 ** math.ceil(math.log2(needed))


@torch.no_grad()
def write_tensors(tensors: dict[str, Tensor], path: Path) -> None:
    """Writes the tensors in 16-bit fixed point, and rounds them in place to what was written."""
    parts = [MAGIC, struct.pack("<BH", VERSION, len(tensors))]
    for name, tensor in tensors.items():
        if tensor.numel() == 0 or not tensor.isfinite().all():
            raise ValueError(f"tensor {name} is empty or not finite")
        unit = unit_of(tensor)
        units = (tensor / unit).round()
        tensor.copy_(units * unit)
        label = name.encode()
        parts.append(struct.pack("B", len(label)) + label)
        parts.append(struct.pack(f"<B{tensor.dim()}If", tensor.dim(), *tensor.shape, unit))
        parts.append(units.numpy().astype("<i2").tobytes())
    path.write_bytes(b"".join(parts))


def read_tensors(path: Path) -> dict[str, Tensor]:
    """Undoes write_tensors."""
    file = io.BytesIO(path.read_bytes())
    magic, version, count = struct.unpack("<4sBH", file.read(7))
    if (magic, version) != (MAGIC, VERSION):
        raise ValueError(f"{path} is no weights file of version {VERSION}")
    tensors = {}
    for _ in range(count):
        name = file.read(file.read(1)[0]).decode()
        axes = file.read(1)[0]
        *shape, unit = struct.unpack(f"<{axes}If", file.read(4 * axes + 4))
        units = np.frombuffer(file.read(2 * math.prod(shape)), "<i2")
        tensors[name] = torch.tensor(units.astype("f4")).view(shape) * unit
    return tensors
