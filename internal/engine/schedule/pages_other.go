//go:build !linux

package schedule

func preferHugePages([]float32) {}
