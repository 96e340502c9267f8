package pathprox

import (
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// goldenCase is a line of a file of answers from SPAMS, the authors' code.
type goldenCase struct {
	Name         string
	P            int
	Arcs         [][3]float64
	Source, Sink []float64
	Lambda       float64
	U            []float64
	Phi, Psi     float64
	PsiDual      float64   `json:"psi_dual"`
	ProxPhi      []float64 `json:"prox_phi"`
	ProxPsi      []float64 `json:"prox_psi"`
}

// openGolden opens the file that PATHPROX_GOLDEN names, or the default one. A
// relative name is taken from the project's root, or else from this directory.
func openGolden(t *testing.T) *os.File {
	name := os.Getenv("PATHPROX_GOLDEN")
	named := name != ""
	if !named {
		name = "../shared/data/golden.jsonl"
	}
	if fromRoot := filepath.Join("..", name); !filepath.IsAbs(name) {
		if _, err := os.Stat(fromRoot); err == nil {
			name = fromRoot
		}
	}
	f, err := os.Open(name)
	if !named && errors.Is(err, fs.ErrNotExist) {
		t.Skipf("no %s; set PATHPROX_GOLDEN to a file of cases", name)
	}
	must(t, err)
	t.Cleanup(func() { f.Close() })
	return f
}

func TestGolden(t *testing.T) {
	cases := json.NewDecoder(openGolden(t))
	for n := 0; ; n++ {
		var c goldenCase
		err := cases.Decode(&c)
		if err == io.EOF && n > 0 {
			t.Logf("%d cases", n)
			return
		}
		if err != nil {
			t.Fatalf("case %d: %v", n+1, err)
		}
		t.Run(c.Name, c.check)
	}
}

func (c goldenCase) check(t *testing.T) {
	if len(c.U) != c.P || len(c.ProxPhi) != c.P || len(c.ProxPsi) != c.P {
		t.Fatalf("the vectors do not have %d entries", c.P)
	}
	in := instance{source: c.Source, sink: c.Sink}
	for _, a := range c.Arcs {
		in.arcs = append(in.arcs, Arc{int(a[0]), int(a[1]), a[2]})
	}
	s := in.solver(t)
	near(t, "phi", value(t, s, Phi, c.U), c.Phi, 1e-6*c.Phi)
	near(t, "psi", value(t, s, Psi, c.U), c.Psi, 1e-6*c.Psi)
	near(t, "dual norm", dualNorm(t, s, c.U), c.PsiDual, 1e-6*c.PsiDual)
	nearAll(t, "prox of psi", prox(t, s, Psi, c.U, c.Lambda), c.ProxPsi, 1e-6*floats.Norm(c.U, math.Inf(1)))
	if w := prox(t, s, Phi, c.U, c.Lambda); !slices.Equal(w, c.ProxPhi) {
		checkKeptOrZero(t, w, c.U)
		want := objective(t, s, Phi, c.U, c.ProxPhi, c.Lambda)
		near(t, "objective at a different prox of phi", objective(t, s, Phi, c.U, w, c.Lambda), want, 1e-9*want)
	}
}
