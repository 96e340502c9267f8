// Command synthetic repeats the experiment of section 4.1 of Mairal and Yu's
// paper: recovering sparse linear models on real graphs with five penalties.
//
//	synthetic [flags] GRAPH...
//
// Each GRAPH is a METIS file. Results are appended to a file as they come, so a
// run can be stopped, resumed or extended. The report covers the whole file.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"os/signal"
	"slices"
	"strconv"
	"strings"
)

// config is the command line.
type config struct {
	search
	graphs         []string
	repeats        int
	results, chart string
}

func main() {
	c, err := parseFlags(os.Args[1:])
	if err == nil {
		ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
		err = run(ctx, c, os.Stdout, os.Stderr)
		stop()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "synthetic:", err)
		os.Exit(1)
	}
}

func parseFlags(args []string) (config, error) {
	var c config
	flags := flag.NewFlagSet("synthetic [flags] GRAPH...", flag.ExitOnError)
	flags.IntVar(&c.repeats, "repeats", 20, "random problems for each graph, scenario and noise level")
	flags.StringVar(&c.results, "results", "synthetic.jsonl", "`file` of results to add to and report on")
	flags.StringVar(&c.chart, "chart", "", "draw the results in this PNG `file`")
	gammas := flags.String("gammas", "0.25,0.5,1,2,4", "the values of gamma to try for phi and psi")
	flags.IntVar(&c.perOctave, "per-octave", 4, "values of lambda for each factor of 2")
	flags.Float64Var(&c.tolerance, "tolerance", 1e-4, "the relative duality gap, or step, at which a fit stops")
	if err := flags.Parse(args); err != nil {
		return c, err
	}
	c.graphs = flags.Args()
	for field := range strings.SplitSeq(*gammas, ",") {
		gamma, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || !(gamma >= 0) || math.IsInf(gamma, 0) {
			return c, fmt.Errorf("-gammas: %q is not a number of 0 or more", field)
		}
		c.gammas = append(c.gammas, gamma)
	}
	if c.repeats < 1 || c.perOctave < 1 || !(c.tolerance > 0) {
		return c, errors.New("-repeats, -per-octave and -tolerance must be positive")
	}
	return c, nil
}

func run(ctx context.Context, c config, report, progress io.Writer) error {
	var graphs []graph
	for _, path := range c.graphs {
		g, err := readGraph(path)
		if err != nil {
			return err
		}
		if g.vertices < minVertices {
			return fmt.Errorf("%q has %d vertices, and the experiment needs %d", path, g.vertices, minVertices)
		}
		if slices.ContainsFunc(graphs, func(other graph) bool { return other.name == g.name }) {
			return fmt.Errorf("two graphs are named %q", g.name)
		}
		graphs = append(graphs, g)
	}
	log, err := readLog(c.results)
	if err != nil {
		return err
	}
	for _, g := range graphs {
		if err := log.checkSearch(g.name, c.search); err != nil {
			return err
		}
		for number := range c.repeats {
			if err := runRepeat(ctx, log, g, number, c.search); err != nil {
				return err
			}
			fmt.Fprintf(progress, "%q: %d of %d repeats\n", g.name, number+1, c.repeats)
		}
	}
	if len(log.results) == 0 {
		return fmt.Errorf("no results in %q; name a METIS graph file to make some", c.results)
	}
	if err := writeReport(report, log.results); err != nil || c.chart == "" {
		return err
	}
	return drawChart(c.chart, log.results)
}

// runRepeat solves the problems of a repeat that the log does not have yet.
func runRepeat(ctx context.Context, log *resultLog, g graph, number int, s search) (err error) {
	var r *repeat
	for _, scenario := range slices.Backward(scenarios) {
		for _, sigma := range noiseLevels {
			if log.has(setting{g.name, scenario, sigma}, number) {
				continue
			}
			if r == nil {
				if r, err = newRepeat(g, number, s); err != nil {
					return err
				}
			}
			outcome, err := r.run(ctx, scenario, sigma)
			if err != nil {
				return err
			}
			if err := log.add(outcome); err != nil {
				return err
			}
		}
	}
	return nil
}
