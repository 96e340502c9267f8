package estimate

// Tuning holds the estimator's free parameters. Growth, throughout, is how much more
// the next flattest blocks hold than the flattest.
type Tuning struct {
	// The brightness curve. The log of a bin's level may be too high by Growth
	// times the log of its growth, and by Tilt times its excess of low frequencies.
	// A law fits if it misses the bins by less than Misfit. A free curve's log
	// changes by about Bend from bin to bin.
	Growth, Tilt, Misfit, Bend float64

	// Share of the blocks count as the flattest, for the spectrum.
	Share float64

	// A ring's lower bound is its variance over its growth to the power Texture,
	// or WhiteTexture in the test for white noise. Noise is white if no lower
	// bound is more than Colouring times the top ring's variance.
	Texture, WhiteTexture, Colouring float64

	// White noise is less than the top ring by TopTexture times the excess of the next.
	TopTexture float64

	// The powers by which a spectrum is expected to go on rising.
	LumaRise, ChromaRise float64

	// Growth up to Uneven, or GrayUneven without a camera's shared noise, is put down
	// to uneven noise, and raises a coloured spectrum by the power LumaUneven or
	// ChromaUneven. Growth beyond it lowers the spectrum by the power Distrust.
	Uneven, GrayUneven, LumaUneven, ChromaUneven, Distrust float64

	// A ring of luma that is more than Steep times the top ring is suspect. The log of
	// the excess, times SteepTexture, adds to the power of its growth in its lower
	// bound; and times SteepUneven, it takes from LumaUneven.
	Steep, SteepTexture, SteepUneven float64

	// Growth that the highest frequencies lack lowers the trust in a skewed picture by
	// the power Skew times the square of its skewness.
	Skew float64

	// The log of the measured noise lies too high by BinCoherence times the coherence of
	// a bin's blocks, Coherence times that of the flattest, and LocalCoherence times that
	// of a place's.
	BinCoherence, Coherence, LocalCoherence float64

	// A camera's own processing makes CameraCoherence, and compression up to
	// CodecCoherence, which do not count. Nor does ChromaCoherence more in chroma, which
	// both smooth along the picture's edges.
	CameraCoherence, CodecCoherence, ChromaCoherence float64

	// Luma's rise to ring 1 is at most that to ring 2, to the power Flattening.
	Flattening float64

	// Blotches is the least variance of chroma at the lowest frequency, relative
	// to that of luma, where luma's noise is coarse.
	Blotches float64

	// The levels. The signs of texture at a place are LocalTilt times the log excess of
	// a lower octave and LocalGrowth times the log growth, both beyond LocalMargin
	// standard errors; in chroma they count ChromaTexture times. Evenness weighs the
	// model of the whole picture against one place without such signs. Luma rises with
	// chroma to the power Follow. A plane lies at most Slack times above its upper bound.
	LocalTilt, LocalGrowth, LocalMargin, ChromaTexture, Evenness, Follow, Slack float64

	// White noise is hard to mistake. For it LocalGrowth and Evenness count WhiteLenience times.
	WhiteLenience float64

	// The variance that JPEG quality 50 adds to a channel through luma, and through
	// chroma; and the power by which it grows with the steps.
	Ringing, ChromaRinging, RingingRise float64

	// A drawing has more ringing and no texture to lose: DrawnRinging times more, if all
	// of its contrast is drawn.
	DrawnRinging float64

	// Coarse noise that is far below the steps is stronger by DeadZone times what was measured.
	DeadZone float64
}
