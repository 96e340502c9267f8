// Peers measures denoise beside ffmpeg's denoisers, on one core each. It prints
// a Markdown table and draws PSNR against CPU time. scripts/peers.sh starts it.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/denoise/denoise/internal/tools/quality"
	"github.com/denoise/denoise/internal/tools/scorecard"
)

// sigma is the level of the noise.
const sigma = 25

// slow is the CPU time beyond which one run is steady enough.
const slow = 20 * time.Second

// A result is one contender's quality and its CPU time in each round.
type result struct {
	contender
	psnr  quality.DB
	times []time.Duration
}

func (r result) seconds() float64 {
	return slices.Sorted(slices.Values(r.times))[len(r.times)/2].Seconds()
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("peers: ")
	binary := flag.String("denoise", "denoise", "the `program` to measure")
	images := flag.String("images", "images/classic12", "the `folder` of clean images")
	chart := flag.String("chart", "docs/peers.png", "the PNG or SVG `file` to draw")
	rounds := flag.Int("rounds", 5, "how often to time each program; the median counts")
	flag.Parse()
	if flag.NArg() > 0 || *rounds < 1 {
		flag.Usage()
		os.Exit(2)
	}
	results, err := measure(*binary, *images, *rounds)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(markdown(results))
	if err := draw(results, *chart); err != nil {
		log.Fatal(err)
	}
}

func measure(binary, images string, rounds int) ([]result, error) {
	set, err := scorecard.Open(images)
	if err != nil {
		return nil, fmt.Errorf("%w (scripts/fetch-images.sh gets the test images)", err)
	}
	dir, err := os.MkdirTemp("", "peers")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	tuning, err := newMosaic(set.Tuning, dir, "tuning")
	if err != nil {
		return nil, err
	}
	test, err := newMosaic(set.Test, dir, "test")
	if err != nil {
		return nil, err
	}

	var results []result
	for _, f := range filters {
		peer, err := f.tune(tuning)
		if err != nil {
			return nil, err
		}
		results = append(results, result{contender: peer})
	}
	for _, c := range ours(binary) {
		results = append(results, result{contender: c})
	}
	// Taking turns spreads any change in the machine's load over all of them.
	for round := range rounds {
		log.Printf("round %d of %d", round+1, rounds)
		for i := range results {
			r := &results[i]
			if round > 0 && r.times[0] > slow {
				continue
			}
			psnr, cpu, err := test.score(r.contender)
			if err != nil {
				return nil, err
			}
			r.psnr, r.times = psnr, append(r.times, cpu)
		}
	}
	return results, nil
}

// markdown returns the table, with times relative to the first result's.
func markdown(results []result) string {
	var b strings.Builder
	fmt.Fprintf(&b, "| denoiser | settings | PSNR, dB | CPU seconds | time / %s |\n", results[0].name)
	b.WriteString("| --- | --- | ---: | ---: | ---: |\n")
	for _, r := range results {
		fmt.Fprintf(&b, "| %s %s | `%s` | %.2f | %.2f | %.2f |\n",
			r.program, r.name, r.settings, r.psnr, r.seconds(), r.seconds()/results[0].seconds())
	}
	return b.String()
}
