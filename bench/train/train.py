"""Makes the examples, trains the networks on them, and exports those. Run it again to resume."""
import argparse
import ctypes
import subprocess
from pathlib import Path

import torch

from data import Examples
from export import write_vector, write_weights
from fit import Phase, fit
from model import GRAY, LIGHT, THOROUGH, UNet

ROOT = Path(__file__).resolve().parents[2]
# Each kind of example that bench/internal/pairs makes, and how many.
FILES = {"general": 4000, "snapshots": 1200, "gray": 2000, "light": 2000}
# The estimate is hard to better, so an untrained network gets little gradient from it: it first learns to
# denoise alone. One network then learns from everything, and parts into several before the rate falls.
SCHEDULE = (
    Phase("alone", None, 1500, 0.3, (1.0, 1.0), (1.0, 1.0)),
    Phase("joining", "alone", 250, 0.3, (1.0, 1.0), (1.0, 0.0)),
    Phase("steady", "joining", 7000, 0.3, (1.0, 1.0)),
    Phase("teacher", "steady", 16000, 1.0, (0.9, 0.0), noise="white"),
    Phase("gray", "teacher", 6000, 1.0, (0.5, 0.0), noise="white, after best"),
    Phase("correlated", "steady", 13000, 0.2, (0.9, 0.0), noise="correlated"),
    Phase("pupil", None, 20000, 1.0, (1.2, 0.0), noise="white", widths=LIGHT, teacher="teacher"),
    Phase("light", "pupil", 9000, 1.0, (0.5, 0.0), noise="white, after balanced", widths=LIGHT),
    Phase("colour", "steady", 24000, 0.0, (0.9, 0.0), noise="white"),
)
EXPORTED = ("correlated", "gray", "light", "colour")


def lessons_of(phase: Phase, examples: Examples) -> Examples:
    """Only correlated noise is learned from snapshots, and there they count twice."""
    general, snapshots, _, light = (examples.files == i for i in range(len(FILES)))
    white, thorough = examples.conditions[:, :GRAY].abs().sum(1) == 0, examples.conditions[:, THOROUGH] > 0
    return examples.weighted({"any": general, "white": general & white, "white, after best": ~snapshots & white & thorough,
                              "white, after balanced": light, "correlated": ~white * (1 + snapshots.int())}[phase.noise])


def make_examples(work: Path, photographs: Path, kind: str) -> Path:
    path, draft = work.resolve() / f"{kind}.f32", work.resolve() / f"{kind}.draft"
    if not path.exists():
        flags = ["-photographs", str(photographs.resolve()), "-out", str(draft), "-kind", kind, "-count", str(FILES[kind])]
        subprocess.run(["go", "run", "./bench/internal/pairs", *flags], cwd=ROOT, check=True)
        draft.replace(path)
    return path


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "internal/filter/network", help="folder of the Go package")
    args = prepare(parser)
    examples = Examples([make_examples(args.work, args.photographs, kind) for kind in FILES])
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
