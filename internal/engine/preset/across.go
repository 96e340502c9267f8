package preset

// MostFrames is the farthest that a pass can reach each way: a group's candidates
// must have numbers of 12 bits.
const MostFrames = 15

// Across is one pass of the filter over groups of similar patches from neighbouring frames.
type Across struct {
	Groups
	Frames int // how far it reaches each way, at most
	// Hasty is as in refine.Across, and takes references from every other frame, and from
	// the rest only where that leaves gaps. That takes a third of the time.
	Hasty bool
}

func (a Across) towards(other Step, share float64) Step {
	if o, ok := other.(Across); ok {
		a.Groups = a.Groups.towards(o.Groups, share).(Groups)
	}
	return a
}

// Frames returns how many frames each way the preset uses in video, unless told otherwise.
func (n Name) Frames() int { return map[Name]int{Fast: 2, Balanced: 3, Best: 3}[n] }

// Passes returns the steps that follow the pilot in a sequence, for noise of the given
// sigma in frames whose values fill the 0-255 scale. Paper has none.
func (n Name) Passes(sigma float64) Steps {
	if knots, ok := tunedAcross[n]; ok {
		return interpolate(knots, sigma)
	}
	return nil
}
