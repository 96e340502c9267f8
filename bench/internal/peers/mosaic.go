package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"time"

	"github.com/denoise/denoise/internal/file/imageio"
	"github.com/denoise/denoise/internal/picture/raster"
	"github.com/denoise/denoise/internal/simulator"
	"github.com/denoise/denoise/internal/tools/quality"
	"github.com/denoise/denoise/internal/tools/scorecard"
)

// A mosaic is several pictures in one noisy 8-bit gray file, so that starting a
// program weighs little in its time.
type mosaic struct {
	tiles   []*raster.Image // clean
	columns int
	layout  raster.Layout
	in, out string
}

// newMosaic writes the file into dir. It is square if it can be, or else a row.
func newMosaic(pictures []scorecard.Picture, dir, name string) (*mosaic, error) {
	m := &mosaic{columns: len(pictures), in: filepath.Join(dir, name+".png"), out: filepath.Join(dir, "out.png")}
	if side := int(math.Sqrt(float64(len(pictures)))); side*side == len(pictures) {
		m.columns = side
	}
	for _, p := range pictures {
		tile, err := imageio.ReadFile(p.Clean)
		if err != nil {
			return nil, err
		}
		m.tiles = append(m.tiles, tile.View().As(raster.Layout{Width: tile.Width, Height: tile.Height}).Image())
		if first := m.tiles[0]; tile.Width != first.Width || tile.Height != first.Height {
			return nil, fmt.Errorf("%s: is not the size of %s", p.Clean, pictures[0].Clean)
		}
	}
	m.layout = raster.Layout{Width: m.tiles[0].Width * m.columns, Height: m.tiles[0].Height * len(pictures) / m.columns}
	whole := raster.New(m.layout)
	for i, tile := range m.tiles {
		for y := range tile.Height {
			copy(m.row(whole, i, y), tile.Row(y))
		}
	}
	simulator.AddWhite(whole, sigma, 1)
	var file bytes.Buffer
	if err := imageio.Encode(&file, whole, imageio.EncodeOptions{Format: imageio.PNG}); err != nil {
		return nil, err
	}
	return m, os.WriteFile(m.in, file.Bytes(), 0o666)
}

// row returns row y of tile i in whole.
func (m *mosaic) row(whole *raster.Image, i, y int) []byte {
	tile := m.tiles[i]
	return whole.Row(i/m.columns*tile.Height + y)[i%m.columns*tile.Width:][:tile.Width]
}

// score runs c, and returns the mean PSNR of the tiles and the CPU time of the
// whole process.
func (m *mosaic) score(c contender) (mean quality.DB, cpu time.Duration, err error) {
	args := c.command(m.in, m.out)
	cmd := exec.Command(args[0], args[1:]...)
	if said, err := cmd.CombinedOutput(); err != nil {
		return 0, 0, fmt.Errorf("%s %s: %w\n%s", c.program, c.name, err, said)
	}
	defer os.Remove(m.out)
	whole, err := imageio.ReadFile(m.out)
	if err != nil {
		return 0, 0, err
	}
	if whole.Layout != m.layout {
		return 0, 0, fmt.Errorf("%s %s changed the image's size or depth", c.program, c.name)
	}
	for i, clean := range m.tiles {
		tile := raster.New(clean.Layout)
		for y := range tile.Height {
			copy(tile.Row(y), m.row(whole, i, y))
		}
		mse, err := quality.MSE(clean, tile)
		if err != nil {
			return 0, 0, err
		}
		mean += quality.PSNR(mse) / quality.DB(len(m.tiles))
	}
	return mean, cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), nil
}
