package simulator

import (
	"testing"

	"gonum.org/v1/gonum/stat"
)

// meanOfShots returns the mean of so many.
func meanOfShots(c Chain, scene Picture, count int) Picture {
	mean := New(scene.Width, scene.Height, len(scene.Planes))
	for _, shot := range c.Shots(scene, 1, count) {
		mean.Add(1/float64(count), shot)
	}
	return mean
}

func TestTheTruthKeepsTheLightThatClippingAdds(t *testing.T) {
	sensor := Sensor{
		Noise: Chain{Noise{Sigma: 4, Photons: 200}.Link()}, Clips: true,
		Balance: [3]float64{2, 1, 1.5}, Matrix: Saturation(1.5),
	}
	chain := Chain{sensor.Link()}
	for _, light := range []float64{0, 3, 40} {
		truth, mean := chain.Truth(plain(3, light)), meanOfShots(chain, plain(3, light), 8)
		for c, plane := range truth.Planes {
			near(t, "the truth", stat.Mean(plane, nil), stat.Mean(mean.Planes[c], nil), 0.2)
		}
	}
	if red := chain.Truth(plain(3, 0)).Planes[0][0]; red < 3 {
		t.Errorf("black has a red of %.2f", red)
	}
}

func TestTheTruthOfBakedNoiseIsTheMeanOfFinishedShots(t *testing.T) {
	smoothing := Smoothing{Luma: []Band{{Radius: 3, Threshold: 6, Keep: 0.2}}, Reach: 1}
	chain := Chain{Baked(Chain{Noise{Sigma: 12}.Link()}, Chain{smoothing.Link()})}
	scene := Draw(testSide, testSide, 1, func(x, _, _ int) float64 { return float64(100 + 12*(x/3%2)) })
	mean := meanOfShots(chain, scene, 100)
	if off, lost := deviation(chain.Truth(scene), mean), deviation(scene, mean); off > lost/3 {
		t.Errorf("the truth is %.2f from the mean, and the scene %.2f", off, lost)
	}
}

func TestSmoothingLengthensTheTailsAndKeepsNoiseAtEdges(t *testing.T) {
	const edge = testSide / 2
	scene := Draw(testSide, testSide, 1, func(x, _, _ int) float64 { return 100 + 6*float64(min(max(x-edge, -5), 5)) })
	noiseOf := func(s Smoothing) Picture {
		s.Luma = []Band{{Radius: 1.5, Threshold: 6, Keep: 0.2}}
		shots := Chain{Noise{Sigma: 4}.Link(), s.Link()}.Shots(scene, 1, 2)
		return shots[0].Add(-1, shots[1])
	}
	column := func(p Picture, x int) (values []float64) {
		for y := range p.Height {
			values = append(values, p.Row(0, y)[x-1:x+2]...)
		}
		return values
	}
	narrow, wide := noiseOf(Smoothing{Reach: 0.5}), noiseOf(Smoothing{Reach: 3})
	if long, short := stat.ExKurtosis(narrow.Planes[0], nil), stat.ExKurtosis(wide.Planes[0], nil); long < short+1 {
		t.Errorf("the excess kurtosis is %.1f with a narrow reach, and %.1f with a wide one", long, short)
	}
	heeding := noiseOf(Smoothing{Reach: 3, Edges: 6})
	if with, without := stat.StdDev(column(heeding, edge), nil), stat.StdDev(column(wide, edge), nil); with < 1.5*without {
		t.Errorf("on a slope sigma is %.2f, and %.2f without regard to edges", with, without)
	}
}
