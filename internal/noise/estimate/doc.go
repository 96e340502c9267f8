// Package estimate finds out from a picture alone what noise it holds.
//
// The estimator takes the DCT of 8x8 blocks and measures the flattest of them, by
// brightness, as a whole, and around each place. What they hold is an upper bound on
// the noise. Four signs say how much of it may be picture instead, and give a lower bound:
//
//   - Growth. Noise is everywhere and texture is not, so the next flattest blocks hold
//     no more noise than the flattest.
//   - Coherence. Texture has a direction, on which the two halves of a block agree.
//   - Skew. Stars and fibres are brighter than their ground, and noise is symmetric.
//   - Colour. Noise differs from channel to channel, and texture little.
//
// Between the bounds the plainest model wins: a constant before a curve, a law of
// physics before a free curve, white before coloured, and even before uneven.
//
// Every test is on ratios, so that scaling or offsetting the values changes nothing.
// Only integers add facts of their own: their rounding, and the ends where they clip.
// All values are on the 0-255 scale of [frame.Scale].
package estimate
