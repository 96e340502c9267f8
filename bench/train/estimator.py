"""Makes simulated examples, trains the estimator on them, reports on it by kind, and exports it. Run it again to resume."""
import argparse
from pathlib import Path
from typing import NamedTuple

import torch
from torch import Tensor
from torch.nn import functional

from estimator_data import BLOCKS, Batch, Examples, Layout
from estimator_model import PLANES, Estimator, Reading
from optimiser import Optimiser
from setting import ROOT, made, prepare
from weights_file import write_tensors


class Part(NamedTuple):
    """One file of examples."""
    side: int  # in cells
    first: int  # the seed
    number: int  # of pictures, or of clips, which give seven each
    video: bool = False

    def examples(self, args: argparse.Namespace, layout: Layout) -> Examples:
        """Reads the file, and has it made first if it is not there."""
        name = f"{'clips' if self.video else 'surveys'}-{self.side}-{self.first}.bin"
        flags = ("-photographs", args.photographs.resolve(), "-cells", self.side, "-first", self.first, "-count", self.number)
        return Examples(made("surveys", args.work / name, f"-video={self.video}", *flags), self.side, layout)


TRAINING = (Part(3, 0, 6000), Part(6, 0, 20000), Part(8, 0, 16000), Part(10, 0, 18000), Part(16, 0, 4000))
VALIDATION = Part(10, 1000000, 1500)
STEPS, WARM_UP = 22000, 100
STEADY = 0.3  # the share of the steps before the rate falls
BATCH_CELLS = 3200
MUON_RATE, ADAM_RATE = 0.012, 0.003
TOO_HIGH = 1.4  # how much more it costs to take picture for noise than to leave noise in
KNEE = 0.1  # the error of a logarithm below which the loss is a square
FAINT_BAND = 0.004  # the share of the noise's power below which a band makes no difference
# What each variance counts for: luma and chroma, then the channels.
WORTH = torch.tensor([1, 0.35, 0.35, 0.2, 0.2, 0.2])
SPECTRUM_WORTH, DOUBT_WORTH = 1.0, 2.0
RISK = 0.05  # the share of the cells whose variance may be too high by more than its doubt
VECTOR_SIDE = 3


def cost(errors: Tensor) -> Tensor:
    return functional.smooth_l1_loss(errors, torch.zeros_like(errors), reduction="none", beta=KNEE) * (1 + (TOO_HIGH - 1) * (errors > 0))


def variance_errors(reading: Reading, batch: Batch) -> Tensor:
    """Returns the logarithm of each variance over the true one; 0 for what a picture lacks."""
    floors = batch.floors + 1e-12
    return (torch.logaddexp(reading.variances, floors.log()) - (batch.variances + floors).log()) * (batch.floors > 0)


def spectrum_errors(reading: Reading, batch: Batch, layout: Layout, turn: int) -> tuple[Tensor, Tensor]:
    """Returns the same for the shape of each plane's spectrum, and how far the plane has noise to speak of."""
    def shape(readings: Tensor) -> Tensor:
        return (readings[..., :-1] / (readings[..., -1:] + 1e-20) + FAINT_BAND).log()

    found = (reading.shapes.softmax(2) @ layout.shape_readings)[..., layout.turn_of_readings(turn)]
    presence = (batch.variances / (batch.variances + batch.floors + 1e-12))[..., :PLANES].sum((1, 2)) / batch.counts.sum((1, 2))
    return shape(found) - shape(batch.readings), presence


def loss(net: Estimator, batch: Batch, layout: Layout, turn: int) -> Tensor:
    reading = net(batch.cells, batch.blocks, batch.counts, layout.turn_of_features(turn))
    errors = variance_errors(reading, batch)
    seen = torch.stack([errors[..., 0], errors[..., 1:PLANES].mean(3)], 3).detach()
    beyond = seen - reading.doubts.exp()
    doubting = (beyond.relu() - RISK * beyond) * (batch.floors[..., :2] > 0)  # the loss of a quantile
    of_cells = ((cost(errors) * WORTH).sum() + DOUBT_WORTH * doubting.sum()) / batch.counts.sum()
    of_bands, presence = spectrum_errors(reading, batch, layout, turn)
    return of_cells + SPECTRUM_WORTH * (cost(of_bands).mean(2) * presence * WORTH[:PLANES]).sum(1).mean()


def new_network(layout: Layout) -> Estimator:
    """The layers that add to a cell start at 0, and so does what comes out: white noise, as strong as the picture's detail."""
    torch.manual_seed(0)
    net = Estimator(layout.cell_features, layout.block_features)
    for name, p in net.named_parameters():
        if name.split(".")[-2] in ("near", "far", "narrow", "variances", "doubts", "shapes"):
            p.data.zero_()
    return net


def fit(net: Estimator, files: list[Examples], layout: Layout, steps: int, path: Path, pace: float = 1) -> None:
    """Trains the weights that require a gradient, at a share of the full rates."""
    free = [p for p in net.parameters() if p.requires_grad]
    inner = [p for p in free if p.dim() > 1 and len(p) > 8 and p is not net.shapes.weight]
    rest = [p for p in free if all(p is not other for other in inner)]
    optimiser = Optimiser(inner, MUON_RATE, [(rest, ADAM_RATE)])
    odds = torch.tensor([len(f.records) * f.side ** 2 for f in files], dtype=torch.float)

    def loss_at(step: int) -> Tensor:
        examples = files[int(torch.multinomial(odds, 1))]
        batch = examples.batch(torch.randint(len(examples.records), (BATCH_CELLS // examples.side ** 2,)))
        return loss(net, batch, layout, step % len(layout.band_turns))

    optimiser.train(net, steps, path, loss_at, lambda step: pace * min(1, step / WARM_UP, (1 - step / steps) / (1 - STEADY)))


@torch.no_grad()
def report(net: Estimator, examples: Examples, layout: Layout) -> str:
    """Returns a table of how well the sigma of luma and its spectrum are found in each kind of noise."""
    rows = []
    for chosen in torch.arange(len(examples.records)).split(50):
        batch = examples.batch(chosen)
        reading = net(batch.cells, batch.blocks, batch.counts, layout.turn_of_features(0))
        log_ratios = variance_errors(reading, batch)[..., 0].sum((1, 2)) / batch.counts.sum((1, 2, 3)) / 2
        of_bands, presence = spectrum_errors(reading, batch, layout, 0)
        rows.append(torch.stack([batch.kinds.float(), log_ratios.exp(), of_bands[:, 0].abs().mean(1) * presence[:, 0] / 2], 1))
    kinds, ratios, band_errors = torch.cat(rows).T
    lines = ["| kind | pictures | sigma found over true: 5% | median | 95% | error of a band's sigma |", "| --- |" + " ---: |" * 5]
    for i in kinds.unique().long():
        own = kinds == i
        low, middle, high = ratios[own].quantile(torch.tensor([0.05, 0.5, 0.95]))
        lines.append(f"| {layout.kinds[i]} | {own.sum()} | {low:.2f} | {middle:.2f} | {high:.2f} | {band_errors[own].median():.0%} |")
    return "\n".join(lines)


@torch.no_grad()
def write_vector(net: Estimator, layout: Layout, path: Path) -> None:
    """Writes the features of a few cells, of which the second is blank, and then what the network says of them."""
    torch.manual_seed(1)
    cells = torch.randn(1, VECTOR_SIDE, VECTOR_SIDE, layout.cell_features) / 2
    blocks = torch.randn(BLOCKS, 1, VECTOR_SIDE, VECTOR_SIDE, layout.block_features) / 2
    counts = torch.ones(1, VECTOR_SIDE, VECTOR_SIDE, 1)
    counts[0, 0, 1] = 0
    reading = net(cells, blocks, counts, layout.turn_of_features(0))
    parts = [torch.cat([cells, *blocks], 3), torch.cat([reading.variances, reading.doubts], 3), reading.shapes]
    path.write_bytes(torch.cat([part.flatten() for part in parts]).numpy().astype("<f4").tobytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "internal/noise/survey", help="folder of the Go package")
    parser.add_argument("--steps", type=int, default=STEPS, help="of training")
    args = prepare(parser)
    layout = Layout(made("surveys", args.work / "layout.json", "-layout"))
    net = new_network(layout)
    fit(net, [part.examples(args, layout) for part in TRAINING], layout, args.steps, args.work / "estimator.pt")
    write_tensors(dict(net.named_parameters()), args.out / "estimator.weights")
    write_vector(net, layout, args.out / "testdata" / "vector.f32")
    print(report(net, VALIDATION.examples(args, layout), layout))


if __name__ == "__main__":
    main()
