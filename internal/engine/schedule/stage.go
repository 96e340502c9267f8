// Package schedule moves the rows of frames through a list of stages.
//
// A stage says what it reads and how far, and computes the rows that it is
// asked for. The scheduler owns every buffer: it advances each stage as far as
// its inputs allow, computes no row twice, and drops the rows that nothing will
// read again. Memory therefore follows the width of a picture, not its height.
//
// In a sequence every picture has a list of its own. Only the stages that reach in
// time join them, so memory follows that reach, and not the sequence's length.
package schedule

import (
	"context"

	"github.com/denoise/denoise/internal/picture/frame"
)

// Reach is how far from a pixel a stage reads to compute it: in pixels along x
// and y, and in frames along time. A stage that reaches in time has Band, and is
// given whole frames, since things move any distance between them.
type Reach struct {
	X, Y, Time int
	// Below is how many rows further it reads downwards, as a stage does that carries rows of
	// its own from one job to the next.
	Below int
}

// A Stage computes a frame from those of earlier stages. It has either Rows or Band.
type Stage struct {
	Name   string // stages of one name are timed together
	Inputs []*Stage
	Output []frame.Channel
	Reach  Reach

	// Rows sets every sample of a job's output. The scheduler calls it from
	// several goroutines, a few rows at a time.
	Rows func(Job)

	// Band does the same for many rows, which it divides among workers itself.
	// It is called for one job at a time, in order.
	Band func(context.Context, Job) error

	// Adds says that Band adds to its output, which starts as zeros, and does so
	// as far above and below the job's rows, and as far in time, as it reads.
	Adds bool
}

// A Job asks a stage for the rows of pixels from Top up to Bottom of one frame.
// Its frames hold those rows and the stage's reach, and no more.
type Job struct {
	Top, Bottom int
	In          []Input // by the stage's Inputs
	Out         frame.Frame

	// For a stage that reaches in time, Span has the jobs of the frames in its reach, in
	// order, and Span[Now] is this one. It stops at a cut and at the ends of the
	// sequence. The Out of the others is set if the stage Adds.
	Span []Job
	Now  int
}

// An Input is the frame of an earlier stage.
type Input struct{ frame.Frame }

// A List is stages in the order in which they run. The first is the source, which
// stands for the picture. The output of the last replaces the picture.
type List []*Stage

// NewList returns a list with the source alone.
func NewList(channels []frame.Channel) List { return List{{Name: SourceName, Output: channels}} }

// Add appends a stage, whose inputs are in the list, and returns it.
func (l *List) Add(s Stage) *Stage {
	*l = append(*l, &s)
	return &s
}

// Last returns the stage that was added last.
func (l List) Last() *Stage { return l[len(l)-1] }

// isPointwise reports whether the stage can compute any rows from the same rows alone.
func (s *Stage) isPointwise() bool {
	return s.Band == nil && s.Reach.Y+s.Reach.Below == 0 && s.Reach.Time == 0
}
