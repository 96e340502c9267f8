package netflow

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

var inf = math.Inf(1)

type problem struct {
	supply []float64
	arcs   []Arc
}

func (p problem) load(s *Solver) {
	s.Reset(len(p.supply))
	for v, b := range p.supply {
		s.SetSupply(v, b)
	}
	for _, a := range p.arcs {
		s.AddArc(a)
	}
}

// feasibleProblem draws arcs with small whole numbers, so that ties abound, and
// takes the supplies from a flow within their bounds.
func feasibleProblem(rng *rand.Rand, nodes, arcs int, quadratic func() float64) problem {
	p := problem{supply: make([]float64, nodes)}
	for range arcs {
		a := Arc{From: rng.IntN(nodes), To: rng.IntN(nodes), Lower: float64(rng.IntN(4) - 2),
			Cost: float64(rng.IntN(9) - 4), Quadratic: quadratic()}
		width := rng.IntN(6)
		a.Upper = a.Lower + float64(width)
		flow := a.Lower + float64(rng.IntN(width+1))
		p.supply[a.From] += flow
		p.supply[a.To] -= flow
		p.arcs = append(p.arcs, a)
	}
	return p
}

// checkOptimal tests the flow for feasibility and the potentials for optimality.
func (p problem) checkOptimal(t *testing.T, s *Solver, cost, tolerance float64) {
	t.Helper()
	balance, total := make([]float64, len(p.supply)), 0.0
	for i, a := range p.arcs {
		x := s.Flow(i)
		balance[a.From] += x
		balance[a.To] -= x
		total += a.Cost*x + a.Quadratic*x*x/2
		from, to := s.Potential(a.From), s.Potential(a.To)
		reduced := (a.Cost + a.Quadratic*x + to - from) / (1 + math.Abs(from) + math.Abs(to))
		if !(x >= a.Lower && x <= a.Upper) || x < a.Upper && reduced < -tolerance || x > a.Lower && reduced > tolerance {
			t.Fatalf("arc %+v has flow %g and reduced cost %g", a, x, reduced)
		}
	}
	for v, b := range p.supply {
		if !(math.Abs(balance[v]-b) <= 1e-9) {
			t.Fatalf("node %d sends %g, want %g", v, balance[v], b)
		}
	}
	if !(math.Abs(total-cost) <= 1e-9*(1+math.Abs(total))) {
		t.Fatalf("Solve returned %g, and the flow costs %g", cost, total)
	}
}

// linearProgram solves a linear problem with gonum. Its variables are each
// flow's distances from its two bounds, and a costly way out of and into each node.
func (p problem) linearProgram(t *testing.T) (cost float64, feasible bool) {
	const penalty = 1000
	n, m := len(p.supply), len(p.arcs)
	a, b, c := mat.NewDense(n+m, 2*m+2*n, nil), make([]float64, n+m), make([]float64, 2*m+2*n)
	copy(b, p.supply)
	var basis []int
	for i, arc := range p.arcs {
		a.Set(arc.From, i, 1)
		a.Set(arc.To, i, a.At(arc.To, i)-1)
		b[arc.From] -= arc.Lower
		b[arc.To] += arc.Lower
		a.Set(n+i, i, 1)
		a.Set(n+i, m+i, 1)
		b[n+i], c[i] = arc.Upper-arc.Lower, arc.Cost
		cost += arc.Cost * arc.Lower
		basis = append(basis, m+i)
	}
	for v := range n {
		out, in := 2*m+2*v, 2*m+2*v+1
		a.Set(v, out, 1)
		a.Set(v, in, -1)
		c[out], c[in] = penalty, penalty
		if b[v] < 0 {
			out = in
		}
		basis = append(basis, out)
	}
	optimum, x, err := lp.Simplex(c, a, b, 1e-9, basis)
	if err != nil {
		t.Fatal(err)
	}
	return cost + optimum, mat.Sum(mat.NewVecDense(2*n, x[2*m:])) < 0.5
}

func TestLinearAgainstLinearProgram(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var s Solver
	for trial := range 300 {
		p := feasibleProblem(rng, 2+rng.IntN(5), 1+rng.IntN(12), func() float64 { return 0 })
		if trial%2 == 0 {
			p.supply[0] += 2
			p.supply[1] -= 2
		}
		want, feasible := p.linearProgram(t)
		p.load(&s)
		got, err := s.Solve()
		if !feasible {
			if !errors.Is(err, ErrInfeasible) {
				t.Fatalf("trial %d: error %v, want ErrInfeasible", trial, err)
			}
			continue
		}
		if err != nil || math.Abs(got-want) > 1e-6 {
			t.Fatalf("trial %d: cost %g and error %v, want %g", trial, got, err, want)
		}
		p.checkOptimal(t, &s, got, 0)
		for i := range p.arcs {
			if x := s.Flow(i); x != math.Round(x) {
				t.Fatalf("trial %d: flow %g is not whole", trial, x)
			}
		}
	}
}

func TestQuadraticMeetsOptimalityCondition(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	curvatures := map[string]func() float64{
		"all":  rng.ExpFloat64,
		"some": func() float64 { return float64(rng.IntN(2)) },
		"wild": func() float64 { return float64(rng.IntN(3)) * math.Pow(10, 16*rng.Float64()-8) },
	}
	var s Solver
	for _, name := range []string{"all", "some", "wild"} {
		for trial := range 200 {
			nodes := 1 + rng.IntN(60)
			p := feasibleProblem(rng, nodes, rng.IntN(5*nodes), curvatures[name])
			for i := range p.arcs {
				if a := &p.arcs[i]; a.Quadratic > 0.1 && rng.IntN(2) == 0 {
					a.Lower, a.Upper = -inf, inf
				}
			}
			p.load(&s)
			for i := range p.arcs[:len(p.arcs)*(trial%2)] {
				s.SetFlow(i, 3*rng.NormFloat64())
			}
			cost, err := s.Solve()
			if err != nil {
				t.Fatalf("%s, trial %d: %v", name, trial, err)
			}
			p.checkOptimal(t, &s, cost, 1e-6)
		}
	}
}

func TestSolveAgainAfterChanges(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	p := feasibleProblem(rng, 20, 60, rng.Float64)
	var s Solver
	p.load(&s)
	for v := 1; v < 20; v++ {
		cost, err := s.Solve()
		if err != nil {
			t.Fatal(err)
		}
		p.checkOptimal(t, &s, cost, 1e-10)
		p.arcs = append(p.arcs, Arc{From: 0, To: v, Upper: inf, Cost: 1})
		s.AddArc(p.arcs[len(p.arcs)-1])
		p.supply[0]++
		p.supply[v]--
		s.SetSupply(0, p.supply[0])
		s.SetSupply(v, p.supply[v])
	}
}

func TestHugeCostDoesNotBlurSmallOnes(t *testing.T) {
	var s Solver
	problem{[]float64{1, -1}, []Arc{
		{To: 1, Upper: inf, Cost: 1e300},
		{To: 1, Upper: inf, Cost: 2e-300},
		{To: 1, Upper: inf, Cost: 1e-300},
	}}.load(&s)
	if cost, err := s.Solve(); cost != 1e-300 || err != nil {
		t.Errorf("cost %g and error %v, want 1e-300", cost, err)
	}
}

// The zero flow is feasible and every arc is bounded, so each has an optimum,
// whose cost is not positive.
func TestWildScalesDoNotStall(t *testing.T) {
	var s Solver
	for seed := range 1000 {
		rng := rand.New(rand.NewPCG(uint64(seed), 5))
		decades := []float64{2, 8, 30}[seed%3]
		wild := func() float64 { return math.Pow(10, decades*(2*rng.Float64()-1)) }
		nodes := 1 + rng.IntN(30)
		s.Reset(nodes)
		for range 4 * nodes {
			s.AddArc(Arc{From: rng.IntN(nodes), To: rng.IntN(nodes), Lower: -wild() * float64(rng.IntN(2)),
				Upper: wild(), Cost: wild() - wild(), Quadratic: wild() * float64(rng.IntN(2))})
		}
		if cost, err := s.Solve(); err != nil || cost > 0 {
			t.Errorf("seed %d: cost %g, error %v", seed, cost, err)
		}
	}
}

func TestErrors(t *testing.T) {
	two := []float64{0, 0}
	for _, c := range []struct {
		name string
		problem
		want error
	}{
		{"empty", problem{}, nil},
		{"no arcs", problem{[]float64{1, -1}, nil}, ErrInfeasible},
		{"unbalanced", problem{[]float64{1, -2}, []Arc{{To: 1, Upper: inf}}}, ErrInfeasible},
		{"too narrow", problem{[]float64{1, -1}, []Arc{{To: 1, Upper: 0.999999}}}, ErrInfeasible},
		{"no way back", problem{two, []Arc{{To: 1, Lower: 1, Upper: 2}}}, ErrInfeasible},
		{"negative cycle", problem{two, []Arc{{To: 1, Upper: inf, Cost: -2}, {From: 1, Upper: inf, Cost: 1}}}, ErrUnbounded},
		{"backward loop", problem{two, []Arc{{Lower: -inf, Cost: 1}}}, ErrUnbounded},
		{"beside a curved arc", problem{two, []Arc{{To: 1, Upper: inf, Quadratic: 1}, {From: 1, Upper: inf, Cost: -3}, {To: 1, Upper: inf, Cost: 2}}}, ErrUnbounded},
		{"huge cost", problem{[]float64{1e200, -1e200}, []Arc{{To: 1, Upper: inf, Cost: 1e200}}}, ErrOverflow},
		{"huge flow", problem{two, []Arc{{Upper: inf, Cost: -1e200, Quadratic: 1e-200}}}, ErrOverflow},
		{"huge cycle", problem{two, []Arc{{To: 1, Upper: 1, Cost: -1.5e308}, {From: 1, Upper: 1, Cost: -1.5e308}}}, ErrOverflow},
		{"no such node", problem{two, []Arc{{To: 2}}}, ErrInvalid},
		{"crossed bounds", problem{two, []Arc{{Lower: 1}}}, ErrInvalid},
		{"infinite lower bound", problem{two, []Arc{{Lower: inf, Upper: inf}}}, ErrInvalid},
		{"NaN cost", problem{two, []Arc{{Cost: math.NaN()}}}, ErrInvalid},
		{"concave", problem{two, []Arc{{Quadratic: -1}}}, ErrInvalid},
		{"infinite supply", problem{[]float64{inf}, nil}, ErrInvalid},
	} {
		var s Solver
		c.load(&s)
		if _, err := s.Solve(); !errors.Is(err, c.want) {
			t.Errorf("%s: error %v, want %v", c.name, err, c.want)
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	for name, quadratic := range map[string]float64{"linear": 0, "quadratic": 1} {
		b.Run(name, func(b *testing.B) {
			p := feasibleProblem(rand.New(rand.NewPCG(4, 4)), 2000, 10000, func() float64 { return quadratic })
			var s Solver
			for b.Loop() {
				p.load(&s)
				if _, err := s.Solve(); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
