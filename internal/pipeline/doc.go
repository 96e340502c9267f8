// Package pipeline denoises one page: it settles the noise model, turns
// samples into planes, runs a preset's stages over them band by band, and
// writes the result back.
package pipeline
