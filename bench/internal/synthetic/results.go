package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
)

// setting is a cell of the experiment.
type setting struct {
	Graph    string  `json:"graph"`
	Scenario string  `json:"scenario"`
	Sigma    float64 `json:"sigma"`
}

// result is the outcome of one regression problem.
type result struct {
	setting
	Repeat int    `json:"repeat"`
	Search string `json:"search"` // the flags that decide how well it was solved
	// Ratios holds each method's least error over that of least squares on the true support.
	Ratios map[string]float64 `json:"ratios"`
}

// resultLog is a file of results, one JSON object a line.
type resultLog struct {
	path    string
	results []result
}

func readLog(path string) (*resultLog, error) {
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	log := &resultLog{path: path}
	for decoder := json.NewDecoder(bytes.NewReader(data)); decoder.More(); {
		var r result
		if err := decoder.Decode(&r); err != nil {
			return nil, fmt.Errorf("%q: result %d: %w", path, len(log.results)+1, err)
		}
		if slices.ContainsFunc(methods, func(m string) bool { return r.Ratios[m] <= 0 }) {
			return nil, fmt.Errorf("%q: result %d lacks a method", path, len(log.results)+1)
		}
		log.results = append(log.results, r)
	}
	return log, nil
}

// checkSearch refuses to mix results for a graph that were sought differently.
func (l *resultLog) checkSearch(graph string, s search) error {
	for _, r := range l.results {
		if r.Graph == graph && r.Search != s.String() {
			return fmt.Errorf("%q has results for %q made with %q; use those flags or another file", l.path, graph, r.Search)
		}
	}
	return nil
}

func (l *resultLog) has(s setting, repeat int) bool {
	return slices.ContainsFunc(l.results, func(r result) bool { return r.setting == s && r.Repeat == repeat })
}

func (l *resultLog) add(r result) error {
	f, err := os.OpenFile(l.path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	l.results = append(l.results, r)
	return errors.Join(json.NewEncoder(f).Encode(r), f.Close())
}

// graphNames returns the graphs in the order they first appear.
func graphNames(results []result) (names []string) {
	for _, r := range results {
		if !slices.Contains(names, r.Graph) {
			names = append(names, r.Graph)
		}
	}
	return names
}

// ratios returns a method's ratio in each repeat of a setting.
func ratios(results []result, s setting, method string) (values []float64) {
	for _, r := range results {
		if r.setting == s {
			values = append(values, r.Ratios[method])
		}
	}
	return values
}
