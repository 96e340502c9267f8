"""Makes the examples, trains the networks on them, and exports those. Run it again to resume."""
import argparse
import ctypes
import subprocess
from pathlib import Path

import torch

from data import Examples
from export import write_vector, write_weights
from fit import Phase, fit
from model import GRAY, LIGHT, UNet

ROOT = Path(__file__).resolve().parents[2]
# Each file of examples, and the flags of bench/internal/pairs that make it.
FILES = {"pairs.f32": ["-count", "4000"], "snapshots.f32": ["-count", "1200", "-snapshots"]}
# The estimate is hard to better, so an untrained network gets little gradient from it: it first learns to
# denoise alone. One network then learns from everything, and parts into several before the rate falls.
SCHEDULE = (
    Phase("alone", None, 1500, 0.3, (1.0, 1.0), (1.0, 1.0)),
    Phase("joining", "alone", 250, 0.3, (1.0, 1.0), (1.0, 0.0)),
    Phase("steady", "joining", 7000, 0.3, (1.0, 1.0)),
    Phase("gray", "steady", 16000, 1.0, (0.9, 0.0), noise="white"),
    Phase("correlated", "steady", 13000, 0.2, (0.9, 0.0), noise="correlated"),
    Phase("light", None, 20000, 1.0, (1.2, 0.0), noise="white", widths=LIGHT, teacher="gray"),
    Phase("colour", "steady", 24000, 0.0, (0.9, 0.0), noise="white"),
)
EXPORTED = ("correlated", "gray", "light", "colour")


def lessons_of(phase: Phase, examples: Examples) -> Examples:
    """Only correlated noise is learned from snapshots, and there they count twice."""
    general, white = examples.files == 0, examples.conditions[:, :GRAY].abs().sum(1) == 0
    return examples.weighted({"any": general, "white": general & white, "correlated": ~white * (2 - general.int())}[phase.noise])


def make_examples(path: Path, photographs: Path, flags: list[str]) -> Path:
    if not path.exists():
        draft = path.with_suffix(".draft")
        subprocess.run(["go", "run", "./bench/internal/pairs", "-photographs", photographs, "-out", draft, *flags], cwd=ROOT, check=True)
        draft.replace(path)
    return path


def keep_freed_memory() -> None:
    """Stops glibc from handing each freed tensor back to the system, to fault it in again at the next step."""
    trim_threshold, most_mappings = -1, -4
    libc = ctypes.CDLL(None)
    if hasattr(libc, "mallopt"):
        libc.mallopt(trim_threshold, 1 << 30)
        libc.mallopt(most_mappings, 0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--photographs", type=Path, default=ROOT / "images/train", help="folder of clean photographs")
    parser.add_argument("--work", type=Path, default=ROOT / "bench/train/work", help="folder for examples and checkpoints")
    parser.add_argument("--out", type=Path, default=ROOT / "internal/network", help="folder of the Go package")
    args = parser.parse_args()
    args.work.mkdir(parents=True, exist_ok=True)
    paths = [make_examples(args.work.resolve() / name, args.photographs.resolve(), flags) for name, flags in FILES.items()]
    keep_freed_memory()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    examples = Examples(paths)
    trained: dict[str, UNet] = {}
    for phase in SCHEDULE:
        lessons = lessons_of(phase, examples)
        if phase.teacher:
            lessons = lessons.taught_by(trained[phase.teacher])
        net = trained[phase.name] = fit(phase, lessons, args.work)
        if phase.name in EXPORTED:
            write_weights(net, args.out / f"{phase.name}.weights")
            write_vector(net, phase.gray_share == 1, phase.noise == "correlated", args.out / "testdata" / f"{phase.name}.f32")


if __name__ == "__main__":
    main()
