// Package noise makes noise of a known kind, and finds out from an image alone
// what noise it holds.
package noise
