"""Makes examples from simulated clips, teaches them to a copy of the light network, and exports it. Run it again to resume."""
import argparse
from pathlib import Path

from data import Examples
from export import write_vector, write_weights
from fit import Phase, fit
from model import LIGHT
from setting import ROOT, made, prepare

CLIPS = 2000
# Several frames leave a quarter of the error that one does, and the floor of the loss follows.
PHASE = Phase("across", None, 16000, 0.6, (0.6, 0.0), widths=LIGHT, floor=0.02)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "internal/filter/network", help="folder of the Go package")
    args = prepare(parser)
    flags = ("-photographs", args.photographs.resolve(), "-kind", "clips", "-count", CLIPS)
    net = fit(PHASE, Examples([made("pairs", args.work / "across.f32", *flags)]), args.work, args.out / "light.weights")
    write_weights(net, args.out / "across.weights")
    write_vector(net, False, args.out / "testdata" / "across.f32")


if __name__ == "__main__":
    main()
