package explain

import "testing"

func TestEvenNoiseIsGivenNoRange(t *testing.T) {
	for most, want := range map[float64]string{11.92: "Sigma is 11.9 everywhere.", 14: "Sigma from 11.9 to 14, the lightest."} {
		if _, got := describeSigmas(11.9, most); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
