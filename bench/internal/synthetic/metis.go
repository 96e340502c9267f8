package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/denoise/denoise/pathprox"
)

// graph is an undirected graph. Each edge appears once, from its lower vertex.
type graph struct {
	name     string
	vertices int
	edges    []pathprox.Edge
}

func readGraph(path string) (graph, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return graph{}, err
	}
	g, err := parseMETIS(data)
	if err != nil {
		return graph{}, fmt.Errorf("%q: %w", path, err)
	}
	g.name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	return g, nil
}

// metisHeader is the first line of a METIS file: "vertices edges [format [weights]]".
type metisHeader struct {
	vertices, edges int
	skip            int // the numbers that start a vertex's line: its size and weights
	stride          int // the numbers for each neighbour: 2 if edges have weights
}

// parseMETIS reads the graph format of METIS. After the header, line i lists the
// neighbours of vertex i, counted from 1, and is empty if there are none. Lines
// that start with % are comments. Sizes and weights are ignored.
func parseMETIS(data []byte) (graph, error) {
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return graph{}, err
	}
	data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	var header *metisHeader
	var arcs []pathprox.Edge
	vertex := 0
	for i, line := range strings.Split(string(data), "\n") {
		fields := strings.Fields(line)
		switch {
		case len(fields) > 0 && fields[0][0] == '%':
		case header != nil && vertex < header.vertices:
			arcs, err = header.appendArcs(arcs, vertex, fields)
			vertex++
		case len(fields) == 0:
		case header == nil:
			header, err = parseHeader(fields)
		default:
			err = fmt.Errorf("more lines than the header's %d vertices", header.vertices)
		}
		if err != nil {
			return graph{}, fmt.Errorf("line %d: %w", i+1, err)
		}
	}
	if header == nil {
		return graph{}, errors.New("no header line")
	}
	if vertex < header.vertices {
		return graph{}, fmt.Errorf("the file ends after %d of %d vertices", vertex, header.vertices)
	}
	edges, err := pairArcs(arcs)
	if err == nil && len(edges) != header.edges {
		err = fmt.Errorf("the header promises %d edges, and there are %d", header.edges, len(edges))
	}
	return graph{vertices: header.vertices, edges: edges}, err
}

func parseNumbers(fields []string) ([]int, error) {
	numbers := make([]int, len(fields))
	for i, field := range fields {
		n, err := strconv.ParseUint(field, 10, 30)
		if err != nil {
			return nil, fmt.Errorf("%.20q is not a whole number from 0 to a billion", field)
		}
		numbers[i] = int(n)
	}
	return numbers, nil
}

func parseHeader(fields []string) (*metisHeader, error) {
	numbers, err := parseNumbers(fields)
	if err != nil {
		return nil, err
	}
	if len(numbers) < 2 || len(numbers) > 4 {
		return nil, errors.New("the header must be: vertices edges [format [weights]]")
	}
	numbers = append(numbers, 0, 0)
	format, weights := numbers[2], max(numbers[3], 1)
	sized, weighted, edgeWeights := format/100, format/10%10, format%10
	if max(sized, weighted, edgeWeights) > 1 {
		return nil, fmt.Errorf("format %d is not up to three digits 0 or 1", format)
	}
	return &metisHeader{numbers[0], numbers[1], sized + weighted*weights, 1 + edgeWeights}, nil
}

// appendArcs appends an arc from a vertex to each neighbour on its line.
func (h *metisHeader) appendArcs(arcs []pathprox.Edge, vertex int, fields []string) ([]pathprox.Edge, error) {
	numbers, err := parseNumbers(fields)
	if err != nil {
		return nil, err
	}
	if len(numbers) < h.skip || (len(numbers)-h.skip)%h.stride != 0 {
		return nil, errors.New("a size or a weight that the header's format calls for is missing")
	}
	for i := h.skip; i < len(numbers); i += h.stride {
		to := numbers[i] - 1
		if to < 0 || to >= h.vertices || to == vertex {
			return nil, fmt.Errorf("neighbour %d is not another vertex from 1 to %d", to+1, h.vertices)
		}
		arcs = append(arcs, pathprox.Edge{From: vertex, To: to})
	}
	return arcs, nil
}

// pairArcs returns the edges, if each is listed once at either end.
func pairArcs(arcs []pathprox.Edge) ([]pathprox.Edge, error) {
	listed := make(map[pathprox.Edge]bool, len(arcs))
	for _, a := range arcs {
		if listed[a] {
			return nil, fmt.Errorf("vertex %d lists neighbour %d twice", a.From+1, a.To+1)
		}
		listed[a] = true
	}
	for _, a := range arcs {
		if !listed[pathprox.Edge{From: a.To, To: a.From}] {
			return nil, fmt.Errorf("vertex %d lists neighbour %d, which does not list it", a.From+1, a.To+1)
		}
	}
	return slices.DeleteFunc(arcs, func(a pathprox.Edge) bool { return a.From > a.To }), nil
}
