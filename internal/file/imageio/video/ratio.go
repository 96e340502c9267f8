package video

import (
	"fmt"
	"strconv"
	"strings"
)

// A Ratio is a fraction above zero. The zero value stands for one that is not known.
type Ratio struct{ Num, Den int64 }

// ParseRatio reads text such as 30000/1001 or 16:9. Any other gives the zero value.
func ParseRatio(text string) Ratio {
	top, bottom, _ := strings.Cut(strings.Replace(text, ":", "/", 1), "/")
	num, errNum := strconv.ParseInt(top, 10, 32)
	den, errDen := strconv.ParseInt(bottom, 10, 32)
	if errNum != nil || errDen != nil || num <= 0 || den <= 0 {
		return Ratio{}
	}
	return Ratio{num, den}
}

// UnmarshalText is ParseRatio for package json.
func (r *Ratio) UnmarshalText(text []byte) error {
	*r = ParseRatio(string(text))
	return nil
}

// Value returns the quotient, or 0 if it is not known.
func (r Ratio) Value() float64 { return float64(r.Num) / float64(max(r.Den, 1)) }

// Inverse returns one over r.
func (r Ratio) Inverse() Ratio { return Ratio{r.Den, r.Num} }

// String returns text such as 16:9.
func (r Ratio) String() string { return fmt.Sprintf("%d:%d", r.Num, r.Den) }
