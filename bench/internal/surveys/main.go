// Command surveys makes the examples on which bench/train/estimator.py trains the estimator:
// the features of simulated pictures, and what the network should say of them.
//
// The output is a row of records, little-endian. Each has the features of every cell as int8,
// and then as float32: the index of the kind of noise; for every cell whether it counts, its
// variances and its floors; and the readings of each plane's spectrum. With -layout it writes
// instead, as JSON, what is needed to read those.
package main

import (
	"encoding/json"
	"flag"
	"log"
	"os"

	"github.com/denoise/denoise/bench/internal/examples"
	"github.com/denoise/denoise/internal/noise/survey"
	"github.com/denoise/denoise/internal/simulator/cases"
	"github.com/denoise/denoise/internal/simulator/scene"
)

func main() {
	log.SetFlags(0)
	file := examples.Flags("surveys.bin")
	cells := flag.Int("cells", 10, "the `number` of cells along each side of an example")
	video := flag.Bool("video", false, "take the examples from clips that went through ffmpeg's codecs, several from each")
	describe := flag.Bool("layout", false, "write the layout of the examples instead")
	flag.Parse()
	var err error
	if *describe {
		err = writeLayout(file.Path)
	} else {
		err = examples.Write(file, func(seed uint64, photographs scene.Photographs) ([]byte, error) {
			if *video {
				return clipExamples(seed, *cells, photographs)
			}
			return example(seed, *cells, photographs), nil
		})
	}
	if err != nil {
		log.Fatal("surveys: ", err)
	}
}

// A layout is what bench/train must know of the examples.
type layout struct {
	CellFeatures, BlockFeatures, PerUnit int
	Kinds                                []string
	ShapeReadings                        [][survey.Readings]float64
	Turns                                [][survey.Bands]int
}

func writeLayout(out string) error {
	l := layout{CellFeatures: survey.CellFeatures, BlockFeatures: survey.BlockFeatures, PerUnit: perUnit, ShapeReadings: survey.ShapeReadings()}
	for _, kind := range cases.Kinds {
		l.Kinds = append(l.Kinds, kind.Name)
	}
	for _, mirrored := range []bool{false, true} {
		l.Turns = append(l.Turns, survey.Turned(mirrored, false), survey.Turned(mirrored, true))
	}
	text, err := json.Marshal(l)
	if err != nil {
		return err
	}
	return os.WriteFile(out, text, 0o666)
}
