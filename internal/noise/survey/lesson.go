package survey

import (
	"image"
	"math"

	"github.com/denoise/denoise/internal/noise"
)

// What bench/train needs to teach the network.

// binnings are the sides of the squares whose means show noise too coarse for the bands.
var binnings = [...]int{4, 8, 16}

// Readings counts what is measured of a spectrum: the bands, the binnings, and the detail.
const Readings = Bands + len(binnings) + 1

// A Lesson is what the network should say of a survey, in its description's Unit.
type Lesson struct {
	// Cells has the variance of the noise's detail, in each opponent plane and in each channel.
	Cells [][2 * Colours]float32
	// Floors has for each of those the variance below which it makes no difference.
	Floors [][2 * Colours]float32
	// Spectra has the readings of the noise in each opponent plane.
	Spectra [Colours][Readings]float32
}

// Teach returns the lesson for a description, given the survey of its noise alone. That has
// the same cells, and no holes.
func (d *Description) Teach(noise *Survey) Lesson {
	const ofFinest, ofUnit = 0.1, 1e-5 // the floor
	l := Lesson{Cells: make([][2 * Colours]float32, len(d.Cells)), Floors: make([][2 * Colours]float32, len(d.Cells))}
	unit := float32(d.Unit)
	for half, s := range [2]*Survey{noise.Opponent(), noise} {
		for i, c := range s.Cells {
			a := &s.areas[c.area]
			for p, plane := range a.planes {
				k := half*Colours + p
				_, detail := moments(plane, a.index(c.corner), a.stride)
				l.Cells[i][k] = detail / unit
				l.Floors[i][k] = ofFinest*float32(math.Exp(float64(d.Cells[i].finest[k])))/unit + ofUnit
				if half == 0 {
					addReadings(&l.Spectra[p], plane, a.index(c.corner), a.stride, 1/unit/float32(len(s.Cells)))
				}
			}
		}
	}
	return l
}

// addReadings adds those of the cell that starts at an index of a plane.
func addReadings(readings *[Readings]float32, plane []float32, first, stride int, weight float32) {
	var t transform
	var bands [Bands]float32
	for _, corner := range blockCorners {
		at := corner.Sub(image.Pt(window/4, window/4))
		t.of(plane[first+at.Y*stride+at.X:], stride)
		t.powers(&bands)
		for b, power := range bands {
			readings[b] += weight * power / float32(len(blockCorners))
		}
	}
	for i, n := range binnings {
		var sums [CellSide * CellSide]float32
		for y := range CellSide {
			for x, v := range plane[first+y*stride:][:CellSide] {
				sums[y/n*CellSide+x/n] += v
			}
		}
		for _, sum := range &sums {
			readings[Bands+i] += weight * sum * sum / (CellSide * CellSide)
		}
	}
	_, detail := moments(plane, first, stride)
	readings[Readings-1] += weight * detail
}

// ShapeReadings returns what Teach would read in noise of each shape of which the network
// makes a spectrum. White noise has its variance in every reading.
func ShapeReadings() (all [][Readings]float64) {
	for _, shape := range shapes() {
		all = append(all, readingsOf(shape))
	}
	return all
}

func readingsOf(s noise.Spectrum) (readings [Readings]float64) {
	for b, band := range shapes()[:Bands] {
		for y := 1 - window; y < window; y++ {
			for x := 1 - window; x < window; x++ {
				readings[b] += s.Covariance(x, y) * band.Covariance(x, y) / band.Variance()
			}
		}
	}
	for i, n := range binnings {
		readings[Bands+i] = s.Binned(n).Variance() * float64(n*n)
	}
	readings[Readings-1] = s.Detail()
	return readings
}

// Turned returns the band that each band becomes when a picture is mirrored, transposed, or both.
func Turned(mirrored, transposed bool) (bands [Bands]int) {
	for y := range classes {
		for x := range classes {
			for _, rising := range [2]bool{false, true} {
				to := bandOf(x, y, rising != mirrored)
				if transposed {
					to = bandOf(y, x, rising != mirrored)
				}
				bands[bandOf(x, y, rising)] = to
			}
		}
	}
	return bands
}
