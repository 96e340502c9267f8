// Command tune finds the parameters of every preset and penalty on the tuning
// images, and writes them as the Go table that package preset reads.
package main

import (
	"flag"
	"fmt"
	"log"
	"reflect"
	"slices"
	"strings"

	"github.com/denoise/denoise/internal/engine/preset"
)

var kodakTuning = []string{"kodim07", "kodim08", "kodim09", "kodim10", "kodim11", "kodim12"}

func main() {
	log.SetFlags(0)
	classic := flag.String("classic", "images/classic12", "`folder` of the 12 classic images; 01-03 are used")
	kodak := flag.String("kodak", "", "`folder` of the Kodak images; fast, balanced and best also use kodim07-12")
	only := flag.String("only", "", "comma-separated `rows` to tune, such as phi,best; the others stay as they are. none only writes the table anew")
	out := flag.String("out", presetsFile.Path, "the `file` to write")
	shares := flag.Bool("shares", false, "tune only the share of the network, as new weights call for")
	mask := flag.Bool("mask", false, "tune the filling in of masked pixels instead, and write "+maskFile.Path)
	frames := flag.Bool("frames", false, "tune the passes across frames instead, and write "+framesFile.Path)
	real := flag.String("real", "", "calibrate the network for photon noise instead, on the pairs in the folders of this `folder`, and write "+calibrationFile.Path)
	flag.Parse()
	if *real != "" {
		if err := calibrate(*real); err != nil {
			log.Fatal("tune: ", err)
		}
		return
	}
	set, err := loadImages(*classic, []string{"01", "02", "03"})
	if err == nil && *mask {
		err = tuneMask(set)
	} else if err == nil && *frames {
		err = tuneFrames(set, *kodak)
	} else if err == nil {
		err = tuneRows(set, *kodak, *only, *out, *shares)
	}
	if err != nil {
		log.Fatal("tune: ", err)
	}
}

func tuneRows(paper images, kodak, only, out string, sharesOnly bool) error {
	chosen, err := choose(only)
	if err != nil {
		return err
	}
	var photos images
	if slices.ContainsFunc(chosen, func(r row) bool { return r.Preset != preset.Paper }) {
		if kodak == "" {
			return fmt.Errorf("the presets need -kodak; or give -only phi,psi,l0,l1")
		}
		if photos, err = loadImages(kodak, kodakTuning); err != nil {
			return err
		}
	}

	file := presetsFile
	file.Path = out
	table := map[preset.Method][]preset.Knot{}
	for _, r := range rows {
		table[r.Method] = r.Knots()
	}
	for _, r := range chosen {
		set := paper
		if r.Preset != preset.Paper {
			set = slices.Concat(paper, photos)
		}
		if !sharesOnly {
			table[r.Method], err = r.tune(set)
		}
		if err == nil {
			table[r.Method], err = r.withNetwork(table[r.Method], set)
		}
		if err != nil {
			return err
		}
		// Each row is saved, so that an interrupted run loses little.
		if err := file.Write(reflect.ValueOf(table)); err != nil {
			return err
		}
	}
	return file.Write(reflect.ValueOf(table))
}

func choose(only string) ([]row, error) {
	if only == "" {
		return rows, nil
	}
	if only == "none" {
		return nil, nil
	}
	var chosen []row
	for name := range strings.SplitSeq(only, ",") {
		i := slices.IndexFunc(rows, func(r row) bool { return r.name() == name })
		if i < 0 {
			return nil, fmt.Errorf("-only: %q is no penalty, nor fast, balanced or best", name)
		}
		chosen = append(chosen, rows[i])
	}
	return chosen, nil
}
