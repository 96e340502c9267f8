package netflow_test

import (
	"fmt"
	"log"
	"math"

	"github.com/denoise/denoise/netflow"
)

// Send 10 units over two roads. The toll on the first is piecewise linear: 1 a
// unit for 4 units, and 5 a unit beyond. On the second, x units cost x²/2.
func Example() {
	var s netflow.Solver
	s.Reset(2)
	s.SetSupply(0, 10)
	s.SetSupply(1, -10)
	cheap := s.AddArc(netflow.Arc{From: 0, To: 1, Upper: 4, Cost: 1})
	dear := s.AddArc(netflow.Arc{From: 0, To: 1, Upper: math.Inf(1), Cost: 5})
	second := s.AddArc(netflow.Arc{From: 0, To: 1, Upper: math.Inf(1), Quadratic: 1})

	cost, err := s.Solve()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("first road %.4g, second road %.4g, cost %.4g\n", s.Flow(cheap)+s.Flow(dear), s.Flow(second), cost)
	fmt.Printf("one more unit would cost %.4g\n", s.Potential(0)-s.Potential(1))
	// Output:
	// first road 5, second road 5, cost 21.5
	// one more unit would cost 5
}
