// Tunenoise tunes the noise estimator, and the stages' adaptation to correlated
// noise, on real and synthetic pairs. It starts from the values in use, and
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
		{"LumaBound", &s.LumaBound, 1.5, 1.5, 10},
		{"ChromaBound", &s.ChromaBound, 2, 2, 30},
		{"Tighten", &s.Tighten, 1.6, 0.1, 1},
		{"CameraCoherence", &s.CameraCoherence, 1.5, 0.002, 0.03},
		{"CodecCoherence", &s.CodecCoherence, 1.5, 0.01, 0.2},
		{"ChromaCoherence", &s.ChromaCoherence, 1.6, 0.005, 0.2},
		{"Coherence", &s.Coherence, 1.4, 5, 40},
		{"BinCoherence", &s.BinCoherence, 1.7, 2, 60},
		{"Steep", &s.Steep, 1.5, 10, 100},
		{"SteepTexture", &s.SteepTexture, 2, 0.1, 4},
		{"SteepUneven", &s.SteepUneven, 2, 0.1, 8},
		{"Flattening", &s.Flattening, 1.3, 0.5, 3},
		{"GrayUneven", &s.GrayUneven, 1.15, 1.1, 2.5},
		{"Skew", &s.Skew, 1.6, 10, 100},
		{"LocalTilt", &s.LocalTilt, 1.5, 1, 20},
		{"LocalGrowth", &s.LocalGrowth, 2, 0.5, 12},
		{"LocalCoherence", &s.LocalCoherence, 1.7, 5, 100},
		{"LocalMargin", &s.LocalMargin, 1.5, 0.5, 4},
		{"ChromaTexture", &s.ChromaTexture, 1.7, 0.1, 1},
		{"Evenness", &s.Evenness, 2, 0.05, 4},
		{"Follow", &s.Follow, 1.5, 0.2, 1},
		{"Slack", &s.Slack, 1.5, 0.8, 6},
		{"Ringing", &s.Ringing, 1.4, 4, 60},
		{"DrawnRinging", &s.DrawnRinging, 1.6, 1, 30},
		{"WhiteLenience", &s.WhiteLenience, 2, 0.03, 1},
		{"ChromaRinging", &s.ChromaRinging, 1.7, 1, 60},
		{"RingingRise", &s.RingingRise, 1.2, 0.8, 2},
		{"DeadZone", &s.DeadZone, 1.5, 0.3, 12},
		{"Alignment", &s.Alignment, 1.25, 0.025, 0.12},
		{"Growth", &s.Growth, 1.6, 0.3, 4},
		{"Tilt", &s.Tilt, 2, 0.05, 2},
		{"Misfit", &s.Misfit, 1.5, 0.08, 0.3},
		{"Bend", &s.Bend, 1.6, 0.1, 1},
		{"Share", &s.Share, 1.4, 0.04, 0.3},
		{"Texture", &s.Texture, 1.6, 0.5, 6},
		{"WhiteTexture", &s.WhiteTexture, 1.5, 1, 5},
		{"TopTexture", &s.TopTexture, 1.6, 0.1, 3},
		{"Colouring", &s.Colouring, 1.15, 1.2, 2},
		{"LumaRise", &s.LumaRise, 1.5, 0.05, 0.5},
		{"ChromaRise", &s.ChromaRise, 1.5, 0.1, 1},
		{"Uneven", &s.Uneven, 1.15, 1.2, 2.5},
		{"LumaUneven", &s.LumaUneven, 1.5, 0.3, 4},
		{"ChromaUneven", &s.ChromaUneven, 1.5, 0.3, 4},
		{"Distrust", &s.Distrust, 1.5, 1, 8},
		{"Blotches", &s.Blotches, 1.6, 0.05, 1},
		{"Luma", &s.Luma, 1.5, 0.05, 1},
		{"Chroma", &s.Chroma, 1.4, 0.05, 1},
		{"Group", &s.Group, 1.3, 0.1, 2},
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
	tiles := flag.Int("tiles", 2, "the tiles along each side of the mosaic of each image that is denoised")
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
