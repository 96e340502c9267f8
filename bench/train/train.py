"""Makes the examples, trains the networks for white noise on them, and exports those. Run it again to resume."""
import argparse
from pathlib import Path

from data import Examples
from export import write_vector, write_weights
from fit import Phase, fit
from model import LIGHT, THOROUGH, UNet
from setting import ROOT, made, prepare

# Each kind of example that bench/internal/pairs makes, and how many.
FILES = {"general": 4000, "gray": 2000, "light": 2000}
# The estimate is hard to better, so an untrained network gets little gradient from it: it first learns to
# denoise alone. One network then learns from everything, and parts into several before the rate falls.
SCHEDULE = (
    Phase("alone", None, 1500, 0.3, (1.0, 1.0), (1.0, 1.0)),
    Phase("joining", "alone", 250, 0.3, (1.0, 1.0), (1.0, 0.0)),
    Phase("steady", "joining", 7000, 0.3, (1.0, 1.0)),
    Phase("teacher", "steady", 16000, 1.0, (0.9, 0.0)),
    Phase("gray", "teacher", 6000, 1.0, (0.5, 0.0), examples="after best"),
    Phase("pupil", None, 20000, 1.0, (1.2, 0.0), widths=LIGHT, teacher="teacher"),
    Phase("light", "pupil", 9000, 1.0, (0.5, 0.0), examples="after balanced", widths=LIGHT),
    Phase("colour", "steady", 24000, 0.0, (0.9, 0.0)),
)
EXPORTED = ("gray", "light", "colour")


def lessons_of(phase: Phase, examples: Examples) -> Examples:
    general, _, light = (examples.files == i for i in range(len(FILES)))
    thorough = examples.conditions[:, THOROUGH] > 0
    return examples.weighted({"general": general, "after best": thorough, "after balanced": light}[phase.examples])


def make_examples(work: Path, photographs: Path, kind: str) -> Path:
    return made("pairs", work / f"{kind}.f32", "-photographs", photographs.resolve(), "-kind", kind, "-count", FILES[kind])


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
            write_vector(net, phase.gray_share == 1, args.out / "testdata" / f"{phase.name}.f32")


if __name__ == "__main__":
    main()
