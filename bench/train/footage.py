"""Teaches a copy of the estimator what video codecs make of noise, reports on it, and exports it. Run it again to resume."""
import argparse
from pathlib import Path

from estimator import Part, fit, new_network, report
from estimator_data import Layout
from setting import ROOT, made, prepare
from weights_file import read_tensors, write_tensors

# Over a third of the cells are of pictures, since not every video has been compressed.
TRAINING = (Part(8, 0, 1000, video=True), Part(12, 0, 550, video=True), Part(10, 100000, 4000), Part(16, 100000, 500))
VALIDATION = Part(10, 1000000, 60, video=True)
STEPS = 5000
PACE = 0.3  # the share of the rates with which the estimator was trained


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "internal/noise/survey", help="folder of the Go package")
    parser.add_argument("--steps", type=int, default=STEPS, help="of training")
    args = prepare(parser)
    layout = Layout(made("surveys", args.work / "layout.json", "-layout"))
    net = new_network(layout)
    net.load_state_dict(read_tensors(args.out / "estimator.weights"))
    for kept in (net.pooled_cells, net.pooled_blocks):  # large, and taught by only one spectrum an example
        kept.requires_grad_(False)
    fit(net, [part.examples(args, layout) for part in TRAINING], layout, args.steps, args.work / "footage.pt", PACE)
    write_tensors({name: p for name, p in net.named_parameters() if p.requires_grad}, args.out / "footage.weights")
    print(report(net, VALIDATION.examples(args, layout), layout))


if __name__ == "__main__":
    main()
