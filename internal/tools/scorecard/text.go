package scorecard

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/denoise/denoise/internal/cli/console"
)

// String lays the report out as tables.
func (r *Report) String() string {
	var sigmas []float64
	for _, result := range r.Results {
		if result.Method == r.Results[0].Method {
			sigmas = append(sigmas, result.Sigma)
		}
	}
	tables := []table{r.pairTable()}
	if sigmas[0] != 0 {
		tables[0] = r.psnrTable(sigmas)
	}
	if len(r.PerPatch) > 0 {
		tables = append(tables, r.patchTable(sigmas))
	}
	var texts []string
	for _, t := range append(tables, r.speedTable(sigmas)) {
		texts = append(texts, t.String())
	}
	return strings.Join(texts, "\n")
}

func (r *Report) psnrTable(sigmas []float64) table {
	t := table{title: fmt.Sprintf("Mean PSNR in dB over %s, with unclipped noise", r.images())}
	addRow(&t, "sigma", sigmas, sigmaText)
	addRow(&t, "noisy", r.Results[:len(sigmas)], func(c Result) string { return figure(c.NoisyPSNR) })
	for row := range slices.Chunk(r.Results, len(sigmas)) {
		addRow(&t, row[0].Method.String(), row, func(c Result) string { return figure(c.PSNR) })
		addRow(&t, "  published", row, func(c Result) string { return published(c.Published) })
	}
	if r.Classic {
		for _, rival := range publishedRivals {
			addRow(&t, rival.name+", published", sigmas, func(sigma float64) string { return published(rival.psnr.at(sigma)) })
		}
	}
	return t
}

func (r *Report) patchTable(sigmas []float64) table {
	t := table{title: fmt.Sprintf("Mean squared error of a pixel in %dx%[1]d patches, before averaging", patchEdge)}
	if r.Classic {
		t.title += "\n(the published errors are on a smaller scale: compare their order)"
	}
	addRow(&t, "sigma", sigmas, sigmaText)
	for row := range slices.Chunk(r.PerPatch, len(sigmas)) {
		addRow(&t, string(row[0].Penalty), row, func(c PatchResult) string { return figure(c.MSE) })
		addRow(&t, "  published", row, func(c PatchResult) string { return published(c.Published) })
	}
	return t
}

func (r *Report) pairTable() table {
	t := table{title: "PSNR in dB, with the noise estimated from each image"}
	first := r.Results[0]
	noisy := Result{NoisyPSNR: first.NoisyPSNR, PSNR: first.NoisyPSNR}
	header := []string{"image", "noisy"}
	for _, result := range r.Results {
		header = append(header, result.Method.String())
	}
	t.rows = append(t.rows, header)
	for i, image := range first.Images {
		row := []string{console.Escape(image.Name), figure(image.NoisyPSNR)}
		for _, result := range r.Results {
			row = append(row, figure(result.Images[i].PSNR))
		}
		t.rows = append(t.rows, row)
	}
	columns := append([]Result{noisy}, r.Results...)
	addRow(&t, "mean", columns, func(c Result) string { return figure(c.PSNR) })
	addRow(&t, "gain", columns, func(c Result) string { return figure(c.PSNR - c.NoisyPSNR) })
	return t
}

func (r *Report) speedTable(sigmas []float64) table {
	t := table{title: "Thousands of DCT patches a second, by the wall time of the whole preset"}
	speed := func(c Result) string { return fmt.Sprintf("%.1f", c.PatchesPerSecond/1000) }
	if r.Results[0].frames > 0 {
		t.title, speed = "Frames a second, by wall time", func(c Result) string { return figure(c.FramesPerSecond) }
	}
	addRow(&t, "sigma", sigmas, sigmaText)
	for row := range slices.Chunk(r.Results, len(sigmas)) {
		addRow(&t, row[0].Method.String(), row, speed)
	}
	return t
}

func (r *Report) images() string {
	switch n := len(r.Results[0].Images); {
	case r.Classic:
		return fmt.Sprintf("the paper's %d test images", n)
	case r.Results[0].frames > 0:
		return fmt.Sprintf("%d frames", r.Results[0].frames)
	case n == 1:
		return "1 image"
	default:
		return fmt.Sprintf("%d images", n)
	}
}

func figure[T ~float64](v T) string { return fmt.Sprintf("%.2f", v) }

func published(v float64) string {
	if v == 0 {
		return ""
	}
	return figure(v)
}

func sigmaText(sigma float64) string {
	if sigma == 0 {
		return "auto"
	}
	return fmt.Sprint(sigma)
}

// A table has a label and then right-aligned cells in each row.
type table struct {
	title string
	rows  [][]string
}

// addRow adds a cell for each item, or nothing if all of them are empty.
func addRow[T float64 | Result | PatchResult](t *table, label string, items []T, cell func(T) string) {
	row := []string{label}
	for _, item := range items {
		row = append(row, cell(item))
	}
	if strings.Join(row[1:], "") != "" {
		t.rows = append(t.rows, row)
	}
}

func (t table) String() string {
	widths := make([]int, len(t.rows[0]))
	for _, row := range t.rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	text := t.title + "\n\n"
	for _, row := range t.rows {
		line := fmt.Sprintf("%-*s", widths[0], row[0])
		for i, cell := range row[1:] {
			line += fmt.Sprintf("  %*s", widths[i+1], cell)
		}
		text += strings.TrimRight(line, " ") + "\n"
	}
	return text
}
