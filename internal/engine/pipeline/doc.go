// Package pipeline denoises one picture: it settles the noise model, picks a
// preset's steps for it, and runs them. The command and the root package both
// denoise through it. It reports facts, and leaves the wording to them.
package pipeline
