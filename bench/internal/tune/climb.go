package main

import (
	"fmt"
	"slices"
)

// A point has a whole number on each axis of a grid of parameters.
type point []int

// axis is the range of one parameter, and where the search starts.
type axis struct{ lo, start, hi int }

func startOf(axes []axis) point {
	var at point
	for _, a := range axes {
		at = append(at, a.start)
	}
	return at
}

// climb walks from start to a local maximum of score, by the moves given, each
// taken forward and backward for as long as it gains more than margin.
func climb(axes []axis, start point, moves []point, margin float64, score func(point) (float64, error)) (point, float64, error) {
	best := slices.Clone(start)
	top, err := score(best)
	tried := map[string]bool{fmt.Sprint(best): true}
	try := func(move point, sign int) bool {
		next := slices.Clone(best)
		for i, a := range axes {
			if next[i] += sign * move[i]; next[i] < a.lo || next[i] > a.hi {
				return false
			}
		}
		if err != nil || tried[fmt.Sprint(next)] {
			return false
		}
		tried[fmt.Sprint(next)] = true
		var s float64
		if s, err = score(next); err != nil || s <= top+margin {
			return false
		}
		best, top = next, s
		return true
	}
	for moved := true; moved; {
		moved = false
		for _, move := range moves {
			for _, sign := range []int{1, -1} {
				for try(move, sign) {
					moved = true
				}
			}
		}
	}
	return best, top, err
}

// unitMoves returns a step along each of n axes.
func unitMoves(n int) []point {
	moves := make([]point, n)
	for i := range moves {
		moves[i] = make(point, n)
		moves[i][i] = 1
	}
	return moves
}
