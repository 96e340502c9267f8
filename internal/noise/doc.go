// Package noise makes noise of a known kind, and finds out from an image alone
// what noise it holds.
//
// The model is a stationary field, with its own spectrum in each plane, whose
// strength follows a curve of brightness. The estimator rests on one fact:
// noise is everywhere and texture is not. It takes the DCT of sampled 8x8
// blocks and measures the flattest of them. What they hold is an upper bound on
// the noise; how fast that grows in less flat blocks shows how much of it may
// be texture, which gives a lower bound. Between the bounds the plainest model
// wins: a constant level before a curve, and white before coloured.
//
// All values are on the 0-255 scale of [frame.Scale].
package noise
