package main

import (
	"context"
	"slices"

	"github.com/denoise/denoise/internal/cli/batch"
	"github.com/denoise/denoise/internal/engine/pipeline"
	"github.com/denoise/denoise/internal/picture/raster"
)

// A stack denoises the sequences of one file's pages. It takes one sequence at a time, however
// the file interleaves them, so that memory does not grow with the channels and slices.
type stack struct {
	*denoiser
	in    *input
	log   *fileLog
	slot  *batch.Slot
	depth raster.Depth

	sequences [][]int // those not yet begun
	current   pipeline.Sequence
	unread    []int // the pages of current
	undone    []int
	early     shelf // the pages that are done before their turn
}

func (d *denoiser) newStack(ctx context.Context, in *input, log *fileLog, slot *batch.Slot, depth raster.Depth) (*stack, error) {
	sequences, err := in.Sequences()
	if err != nil {
		return nil, err
	}
	if len(sequences) == len(in.Pages) {
		stderr.Warnf("%s: -frames has no effect, since no two pages of one size and channel follow each other", in.name)
	}
	return &stack{denoiser: d, in: in, log: log, slot: slot, depth: depth, sequences: sequences},
		d.reserve(ctx, slot, in.pageSamples(), false)
}

// page returns a denoised page. Pages are asked for in order.
func (s *stack) page(ctx context.Context, page int) (*raster.Image, error) {
	for !s.early.has(page) {
		if len(s.undone) == 0 {
			i := slices.IndexFunc(s.sequences, func(pages []int) bool { return slices.Contains(pages, page) })
			s.unread, s.undone, s.current = s.sequences[i], s.sequences[i], s.sequence(false, s.slot.Workers())
			s.current.Depth, s.sequences = s.depth, slices.Delete(s.sequences, i, i+1)
		}
		if err := s.step(ctx); err != nil {
			return nil, err
		}
		for i, result := range s.current.Results() {
			number := s.undone[0]
			s.undone, s.log.frames = s.undone[1:], s.log.frames+1
			s.log.add(number, remarksOn(result.Report, s.current.Options, s.in.Pages[number]), 0)
			s.slot.AddFrame(float64(s.log.frames) / float64(len(s.in.Pages)))
			if err := s.early.put(number, result.Image, number == page+i); err != nil {
				return nil, err
			}
		}
	}
	return s.early.take(page)
}

// step pushes the next page of the current sequence, or ends it.
func (s *stack) step(ctx context.Context) error {
	if len(s.unread) == 0 {
		return s.current.End(ctx)
	}
	m, err := s.in.Decode(s.unread[0])
	if err != nil {
		return err
	}
	name := s.log.pageName(s.unread[0])
	s.unread = s.unread[1:]
	return inFile(name, push(ctx, &s.current, m, s.sequenceMask(m.Meta.Orientation), false))
}
