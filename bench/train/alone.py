"""Trains the light network to denoise with no classical estimate, and scores it: what the stages before it are worth."""
import argparse
from pathlib import Path

import numpy as np
import torch
from PIL import Image  # type: ignore[import]

from data import Examples
from fit import fit
from model import CONDITIONS, GRAY, PLANES, THOROUGH, features
from setting import ROOT, prepare
from train import SCHEDULE, make_examples

SIGMA = 25
TUNING_IMAGES = 3  # the first of the classic ones; the rest are the test set


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--classic", type=Path, default=ROOT / "images/classic12", help="folder of the 12 classic images")
    args = prepare(parser)
    pupil = next(phase for phase in SCHEDULE if phase.name == "pupil")
    examples = Examples([make_examples(args.work, args.photographs, "gray")], alone=True)
    net = fit(pupil._replace(name="light-alone", teacher=None), examples, args.work)
    conditions, scores = torch.zeros(1, CONDITIONS), []
    conditions[0, [GRAY, THOROUGH]] = 1
    for seed, path in enumerate(sorted(args.classic.glob("*.png"))[TUNING_IMAGES:]):
        clean = torch.tensor(np.array(Image.open(path), np.float32))
        noisy = torch.zeros(1, PLANES, *clean.shape)
        noisy[0, 0] = clean / SIGMA + torch.randn(clean.shape, generator=torch.manual_seed(seed))
        with torch.no_grad():
            result = SIGMA * (noisy[0, 0] + net(features(noisy, noisy), conditions)[0, ..., 0])
        scores.append(float(10 * torch.log10(255 ** 2 / (result.clamp(0, 255) - clean).square().mean())))
    print(f"sigma {SIGMA}, {len(scores)} images: {np.mean(scores):.2f} dB")


if __name__ == "__main__":
    main()
