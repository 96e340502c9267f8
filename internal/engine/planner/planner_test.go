package planner

import (
	"testing"

	"github.com/denoise/denoise/internal/engine/preset"
)

func TestTheUserSetsThePilot(t *testing.T) {
	lambda := 800.0
	c := Choices{Method: preset.Method{Preset: preset.Fast, Penalty: preset.Phi}, Patch: 4, Lambda: &lambda}
	if p := c.chosenPilot(c.Steps(20).Pilot(), 20); p.Size != 4 || p.Stride > 2 || p.Lambda != 2 {
		t.Errorf("got %+v", p)
	}
	c = Choices{Method: preset.Method{Preset: preset.Paper, Penalty: preset.L1}, Stride: 20, Lambda: &lambda}
	if p := c.chosenPilot(c.Steps(20).Pilot(), 20); p.Size != 20 || p.Stride != 20 || p.Lambda != 40 {
		t.Errorf("got %+v", p)
	}
}
