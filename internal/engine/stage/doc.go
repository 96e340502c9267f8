// Package stage holds the steps of the mathematics. Each function here takes
// the stages whose frames it reads, and returns a stage for a schedule.List.
//
// The filters work on planes in units of the noise: its standard deviation is 1,
// times the level of the channel at that place.
package stage
