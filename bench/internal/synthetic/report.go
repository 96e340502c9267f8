package main

import (
	"fmt"
	"io"
	"math"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// comparisons are the pairs of methods that the paper draws conclusions about.
var comparisons = [][2]string{{"phi", "l0"}, {"psi", "l1"}, {"psi", "pairs"}, {"l0", "l1"}, {"phi", "psi"}}

// writeReport writes a table of each method's mean ratio and of the winner of
// each comparison.
func writeReport(w io.Writer, results []result) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	fmt.Fprint(table, "graph\tscenario\tsigma\trepeats\t", strings.Join(methods, "\t"))
	for _, c := range comparisons {
		fmt.Fprintf(table, "\t%s:%s", c[0], c[1])
	}
	fmt.Fprintln(table)
	for _, graph := range graphNames(results) {
		for _, scenario := range scenarios {
			for _, sigma := range noiseLevels {
				writeRow(table, results, setting{graph, scenario, sigma})
			}
		}
	}
	return table.Flush()
}

func writeRow(w io.Writer, results []result, s setting) {
	repeats := len(ratios(results, s, methods[0]))
	if repeats == 0 {
		return
	}
	fmt.Fprintf(w, "%q\t%s\t%g\t%d", s.Graph, s.Scenario, s.Sigma, repeats)
	for _, method := range methods {
		fmt.Fprintf(w, "\t%.2f", stat.Mean(ratios(results, s, method), nil))
	}
	for _, c := range comparisons {
		winner := "-"
		if a, b := ratios(results, s, c[0]), ratios(results, s, c[1]); lower(a, b) {
			winner = c[0]
		} else if lower(b, a) {
			winner = c[1]
		}
		fmt.Fprint(w, "\t", winner)
	}
	fmt.Fprintln(w)
}

// lower reports whether a is below b by a paired one-sided t-test at 1%.
func lower(a, b []float64) bool {
	n := float64(len(a))
	if n < 2 {
		return false
	}
	mean, deviation := stat.MeanStdDev(floats.SubTo(make([]float64, len(a)), a, b), nil)
	critical := distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.99)
	return -mean > critical*deviation/math.Sqrt(n)
}
