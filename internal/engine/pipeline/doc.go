// Package pipeline denoises a picture or a sequence: it settles the noise model, asks the
// planner for a plan, and runs that. The command and the root package both
// denoise through it. It reports facts, and leaves the wording to them.
package pipeline
