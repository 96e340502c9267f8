import tempfile
import unittest
from pathlib import Path

import torch

from estimator import fit, loss, new_network, report
from estimator_data import Examples, Layout
from setting import made


class EstimatorTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.work = Path(folder.name)
        self.layout = Layout(made("surveys", self.work / "layout.json", "-layout"))
        photographs = Path(__file__).resolve().parents[2] / "images"
        few = made("surveys", self.work / "few.bin", "-photographs", photographs, "-cells", 3, "-count", 40)
        self.examples = Examples(few, 3, self.layout)

    def test_training_lowers_the_loss_resumes_and_reports(self) -> None:
        batch = self.examples.batch(torch.arange(40))
        net, resumed = new_network(self.layout), new_network(self.layout)
        before = loss(net, batch, self.layout, 0)
        fit(net, [self.examples], self.layout, 12, self.work / "checkpoint.pt")
        after = loss(net, batch, self.layout, 0)
        self.assertLess(after.item(), before.item())
        fit(resumed, [self.examples], self.layout, 12, self.work / "checkpoint.pt")
        self.assertEqual(loss(resumed, batch, self.layout, 0), after)
        self.assertIn("| white |", report(net, self.examples, self.layout))

    def test_turning_the_weights_is_turning_the_features(self) -> None:
        net, batch = new_network(self.layout), self.examples.batch(torch.arange(4))
        for p in net.parameters():
            p.data.normal_(std=0.05)
        turn = self.layout.turn_of_features(3)
        cells, blocks = torch.empty_like(batch.cells), torch.empty_like(batch.blocks)
        cells[..., turn], blocks[..., turn[:blocks.shape[-1]]] = batch.cells, batch.blocks
        moved = net(cells, blocks, batch.counts, self.layout.turn_of_features(0))
        for got, want in zip(net(batch.cells, batch.blocks, batch.counts, turn), moved):
            torch.testing.assert_close(got, want, atol=1e-4, rtol=1e-4)
