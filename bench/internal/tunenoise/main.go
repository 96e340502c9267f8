// Tunenoise tunes how far the estimator is believed, and the stages' adaptation to correlated
// noise, on real and simulated pairs. It starts from the values in use, and
// rewrites the files that hold them after every gain. Run it through
// scripts/tune-noise.sh.
package main

import (
	"errors"
	"flag"
	"fmt"
	"log"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/denoise/denoise/bench/internal/generated"
	"github.com/denoise/denoise/internal/engine/preset"
	"github.com/denoise/denoise/internal/noise/estimate"
)

// settings is all that is tuned.
type settings struct {
	estimate.Tuning
	preset.Correlated
}

// A knob is one parameter, with the factor by which the search moves it and the
// range in which it still means what its name says.
type knob struct {
	name           string
	value          *float64
	factor, lo, hi float64
}

func (s *settings) knobs() []knob {
	return []knob{
		{"SafeDoubt", &s.SafeDoubt, 1.4, 0.3, 2},
		{"Caution", &s.Caution, 1.3, 0.7, 1.4},
		{"Even", &s.Even, 1.4, 0.07, 0.3},
		{"GrayTexture", &s.GrayTexture, 1.2, 0.8, 2},
		{"ColourTexture", &s.ColourTexture, 2, 0.05, 1.3},
		{"Uneven", &s.Uneven, 1.25, 0.3, 5},
		{"Sparse", &s.Sparse, 1.3, 0.6, 1.5},
		{"Wary", &s.Wary, 1.1, 0.5, 0.95},
		{"Tails", &s.Tails, 1.4, 0.2, 0.8},
		{"LumaBound", &s.LumaBound, 1.5, 1.5, 10},
		{"ChromaBound", &s.ChromaBound, 2, 2, 30},
		{"Tighten", &s.Tighten, 1.6, 0.1, 1},
		{"Ringing", &s.Ringing, 1.4, 4, 60},
		{"DrawnRinging", &s.DrawnRinging, 1.6, 1, 30},
		{"ChromaRinging", &s.ChromaRinging, 1.7, 1, 60},
		{"RingingRise", &s.RingingRise, 1.2, 0.8, 2},
		{"DeadZone", &s.DeadZone, 2, 0.05, 12},
		{"Luma", &s.Luma, 1.25, 0.05, 1},
		{"Chroma", &s.Chroma, 1.4, 0.05, 1},
		{"Group", &s.Group, 1.15, 0.1, 2},
		{"Feedback", &s.Feedback, 2, 0.02, 0.5},
		{"Repulsion", &s.Repulsion, 2, 0.02, 0.6},
		{"Enlarge", &s.Enlarge, 1.4, 1, 6},
		{"Coarse", &s.Coarse, 1.7, 0.2, 2},
	}
}

func main() {
	log.SetFlags(0)
	data := flag.String("data", "", "the folder that holds classic12/, kodak/ and real/*/")
	rounds := flag.Int("rounds", 1, "how often to try each parameter; 0 only scores each pair")
	tiles := flag.Int("tiles", 4, "the tiles along each side of the mosaic of each image that is denoised")
	only := flag.String("only", "", "the parameters to try, between commas; the default is all")
	flag.Parse()
	if *data == "" {
		log.Fatal("give -data")
	}
	pairs, err := loadCorpus(*data)
	if err == nil {
		err = search(newJudge(pairs, *tiles), *rounds, *only)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// search moves one knob at a time for as long as that gains.
func search(j *judge, rounds int, only string) error {
	const worthwhile = 0.003 // a smaller gain is more likely chance
	s := &settings{estimate.Tuned, preset.TunedCorrelated}
	best, err := j.score(*s)
	if err != nil {
		return err
	}
	if rounds == 0 {
		fmt.Println(strings.Join(best.pairs, "\n"))
	}
	fmt.Println("start:", best)
	for range rounds {
		for _, k := range s.knobs() {
			if only != "" && !slices.Contains(strings.Split(only, ","), k.name) {
				continue
			}
			start := *k.value
			for _, factor := range []float64{k.factor, 1 / k.factor} {
				for moved := *k.value != start; !moved; {
					kept := *k.value
					if *k.value = threeDigits(kept * factor); *k.value < k.lo || *k.value > k.hi {
						*k.value = kept
						break
					}
					got, err := j.score(*s)
					if err != nil {
						return err
					}
					if got.total < best.total+worthwhile {
						*k.value = kept
						break
					}
					best = got
					fmt.Printf("%s %g: %v\n", k.name, *k.value, best)
					if err := s.save(); err != nil {
						return err
					}
				}
			}
		}
	}
	return nil
}

func threeDigits(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 3, 64), 64)
	return x
}

func (s *settings) save() error {
	const command = "scripts/tune-noise.sh"
	tuning := generated.File{
		Path: "internal/noise/estimate/tuned.go", Command: command,
		Variable: "Tuned", Doc: "Tuned is the tuning in use.",
	}
	adaptation := generated.File{
		Path: "internal/engine/preset/correlated_tuned.go", Command: command,
		Variable: "TunedCorrelated", Doc: "TunedCorrelated is the adaptation in use.",
	}
	return errors.Join(tuning.Write(reflect.ValueOf(s.Tuning)), adaptation.Write(reflect.ValueOf(s.Correlated)))
}
