package noise

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/denoise/denoise/internal/picture/frame"
)

// A Summary is a Model as users see it, in text or as JSON.
type Summary struct {
	Sigma   float64        `json:"sigma"`
	SigmaDN float64        `json:"sigma_dn"`
	Known   bool           `json:"known"`
	Reason  string         `json:"reason,omitempty"`
	White   bool           `json:"white"`
	Planes  []planeSummary `json:"planes"`
	Curves  []curveSummary `json:"curves"`

	Uneven      bool        `json:"uneven"`
	Compression bool        `json:"compression"`
	Map         [][]float64 `json:"map"`

	headline string
}

type planeSummary struct {
	Name     string              `json:"name"`
	Sigma    float64             `json:"sigma"`
	Spectrum [side][side]float64 `json:"spectrum"`
}

type curveSummary struct {
	Name   string    `json:"name"`
	Values []float64 `json:"brightness"`
	Sigmas []float64 `json:"sigma"`
}

// Summary describes m, the model of a picture.
func (m *Model) Summary(p *frame.Picture) *Summary {
	const mapParts = 8 // as many as fit a line of text
	s := &Summary{
		Sigma: sixDigits(m.Sigma()), SigmaDN: sixDigits(m.Sigma() * p.Scale.Step()),
		Known: m.Doubt == "", Reason: m.Doubt, White: m.IsWhite(),
		Planes: []planeSummary{}, Curves: []curveSummary{},
		Uneven: len(m.Levels) > 0, Compression: m.Compression, Map: m.SigmaMap(p, mapParts), headline: m.Headline(),
	}
	planes, channels := m.names()
	for c, spectrum := range m.Spectra {
		plane := planeSummary{Name: planes[c], Sigma: sixDigits(math.Sqrt(spectrum.Variance()))}
		for k, v := range spectrum.DCT(side) {
			plane.Spectrum[k/side][k%side] = sixDigits(math.Sqrt(v))
		}
		s.Planes = append(s.Planes, plane)
	}
	for c, curve := range m.Curves {
		sigma := m.Sigma()
		if m.LumaOnly() {
			sigma = s.Planes[0].Sigma
		}
		out := curveSummary{Name: channels[c]}
		for _, k := range curve {
			if len(curve) == 1 || k.Value >= m.Low && k.Value <= m.High {
				out.Values, out.Sigmas = append(out.Values, sixDigits(k.Value)), append(out.Sigmas, sixDigits(sigma*math.Sqrt(k.Variance)))
			}
		}
		s.Curves = append(s.Curves, out)
	}
	return s
}

// names returns what the planes and the curves are called.
func (m *Model) names() (planes, curves []string) {
	switch len(m.Spectra) {
	case 3:
		planes, curves = []string{"luma", "red-blue", "green-magenta"}, []string{"red", "green", "blue"}
	case 4:
		planes, curves = []string{"ink", "contrast-1", "contrast-2", "contrast-3"}, []string{"cyan", "magenta", "yellow", "black"}
	case 0, 1:
		planes = []string{"gray"}
	default:
		planes = []string{"sum"}
		for c := range m.Spectra {
			planes = append(planes, fmt.Sprint("contrast-", c+1))
			curves = append(curves, fmt.Sprint("band-", c+1))
		}
	}
	if curves == nil || m.LumaOnly() {
		curves = planes
	}
	return planes, curves
}

// sixDigits rounds to six significant digits.
func sixDigits(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 6, 64), 64)
	return x
}

// Headline says in one line what the noise is like.
func (m *Model) Headline() string {
	if m.Doubt != "" {
		return "unknown: " + m.Doubt
	}
	words := []string{"sigma " + figure(m.Sigma()), "correlated", "varies with brightness"}
	if m.IsWhite() {
		words[1] = "white"
	}
	if !m.DependsOnBrightness() {
		words[2] = "the same at any brightness"
	}
	if len(m.Curves) > 0 && !m.DependsOnBrightness() {
		words = append(words, "differs between channels")
	}
	if len(m.Levels) > 0 {
		words = append(words, "varies with place")
	}
	if m.Compression {
		words = append(words, "mostly from JPEG compression")
	}
	return strings.Join(words, ", ")
}

// figure prints about three significant digits, and whole numbers in full.
func figure(x float64) string {
	if a := math.Abs(x); a >= 100 && a < 1e9 {
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}

// String returns the summary as lines of text.
func (s *Summary) String() string {
	if !s.Known {
		return "The noise is unknown: " + s.Reason + ".\n"
	}
	var text strings.Builder
	fmt.Fprintln(&text, s.headline)
	if s.SigmaDN != s.Sigma {
		fmt.Fprintf(&text, "Figures are on a 0-255 scale; in the file's own values sigma is %s.\n", figure(s.SigmaDN))
	}
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	if len(s.Planes) > 1 || !s.White {
		fmt.Fprint(table, "\nplane\tsigma\tcoarse\tmedium\tfine\n")
		for _, p := range s.Planes {
			fmt.Fprintf(table, "%s\t%s\n", p.Name, cells([]float64{p.Sigma, p.Spectrum[1][1], p.Spectrum[3][3], p.Spectrum[6][6]}))
		}
	}
	for _, c := range s.Curves {
		fmt.Fprintf(table, "\n%s\t%s\nsigma\t%s\n", c.Name, cells(c.Values), cells(c.Sigmas))
	}
	if s.Uneven || len(s.Curves) > 0 {
		fmt.Fprint(table, "\nsigma by place, from the top left\n")
		for _, row := range s.Map {
			fmt.Fprintln(table, cells(row))
		}
	}
	table.Flush()
	return text.String()
}

// cells joins up to eight of the values, evenly spread, with tabs.
func cells(values []float64) string {
	n := min(len(values), 8)
	texts := make([]string, n)
	for i := range texts {
		texts[i] = figure(values[i*(len(values)-1)/max(n-1, 1)])
	}
	return strings.Join(texts, "\t")
}
