"""What every training shares: its flags, its folders, its examples, and one core."""
import argparse
import ctypes
import subprocess
from pathlib import Path

import torch

ROOT = Path(__file__).resolve().parents[2]


def keep_freed_memory() -> None:
    """Stops glibc from handing each freed tensor back to the system, to fault it in again at the next step."""
    trim_threshold, most_mappings = -1, -4
    libc = ctypes.CDLL(None)
    if hasattr(libc, "mallopt"):
        libc.mallopt(trim_threshold, 1 << 30)
        libc.mallopt(most_mappings, 0)


def prepare(parser: argparse.ArgumentParser) -> argparse.Namespace:
    """Parses the command line, with the flags that every training has, and readies PyTorch."""
    parser.add_argument("--photographs", type=Path, default=ROOT / "images/train", help="folder of clean photographs")
    parser.add_argument("--work", type=Path, default=ROOT / "bench/train/work", help="folder for examples and checkpoints")
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    keep_freed_memory()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    return args


def made(command: str, path: Path, *flags: object) -> Path:
    """Has a command in bench/internal write a file, unless it is there."""
    if not path.exists():
        draft = path.resolve().with_suffix(".draft")
        subprocess.run(["go", "run", f"./bench/internal/{command}", "-out", str(draft), *map(str, flags)], cwd=ROOT, check=True)
        draft.replace(path)
    return path
