package pathprox_test

import (
	"fmt"
	"log"

	"github.com/denoise/denoise/pathprox"
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

// On a chain, phi keeps the weak entry that joins two strong ones, and drops the
// larger one that stands alone. L0 does the opposite.
func Example() {
	chain := []pathprox.Edge{{From: 0, To: 1}, {From: 1, To: 2}, {From: 2, To: 3}, {From: 3, To: 4}, {From: 4, To: 5}}
	solver := pathprox.NewSolver(must(pathprox.NewUniform(6, chain, 2)))
	u, w := []float64{4, 0.5, -5, 0, 0.25, 2}, make([]float64, 6)
	for _, penalty := range []pathprox.Penalty{pathprox.Phi, pathprox.Psi, pathprox.L0, pathprox.L1} {
		if err := solver.Prox(w, penalty, u, 1); err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%-3v %.2f\n", penalty, w)
	}
	// Output:
	// phi [4.00 0.50 -5.00 0.00 0.00 0.00]
	// psi [2.00 0.50 -2.00 0.00 0.00 0.00]
	// l0  [4.00 0.00 -5.00 0.00 0.00 2.00]
	// l1  [3.00 0.00 -4.00 0.00 0.00 1.00]
}

func ExampleSolver_Paths() {
	solver := pathprox.NewSolver(must(pathprox.NewGrid(3)))
	w := []float64{
		9, 2, 1,
		3, 0, 0,
		0, 0, 0,
	}
	fmt.Println("phi:", must(solver.Value(pathprox.Phi, w)))
	for _, path := range must(solver.Paths(pathprox.Phi, w)) {
		fmt.Println(path.Vertices)
	}
	// Unordered output:
	// phi: 5
	// [0 1 2]
	// [0 3]
}

func ExampleNewGraph_cycle() {
	costs := []float64{1, 1, 1}
	_, err := pathprox.NewGraph(costs, costs, []pathprox.Arc{{From: 1, To: 2}, {From: 2, To: 0}, {From: 0, To: 1}})
	fmt.Println(err)
	// Output: pathprox: the graph has a cycle: 0 -> 1 -> 2 -> 0
}

// A walk starts at either vertex, and from the first goes on half of the time.
func ExampleNewRandomWalk() {
	steps := []pathprox.Transition{{From: 0, To: 1, Probability: 0.5}}
	solver := pathprox.NewSolver(must(pathprox.NewRandomWalk([]float64{0.5, 0.5}, []float64{0.5, 1}, steps)))
	fmt.Println(must(solver.Value(pathprox.Phi, []float64{1, 1})), "bits")
	// Output: 3 bits
}
