package scorecard

import "math"

// Minimise returns the positive value at which cost, which has one valley, is
// least on the paper's grid of steps of 2^(1/8). It walks from start, in long
// strides first, and no further than a factor of 256.
func Minimise(start float64, cost func(float64) (float64, error)) (float64, error) {
	const reach = 64
	value := func(step int) float64 { return start * math.Exp2(float64(step)/8) }
	least, err := cost(start)
	if err != nil {
		return 0, err
	}
	best, tried := 0, map[int]bool{0: true}
	for _, stride := range []int{2, -2, 1, -1} {
		for step := best + stride; !tried[step] && -reach <= step && step <= reach; step += stride {
			tried[step] = true
			c, err := cost(value(step))
			if err != nil {
				return 0, err
			}
			if !(c < least) {
				break
			}
			best, least = step, c
		}
	}
	return value(best), nil
}
