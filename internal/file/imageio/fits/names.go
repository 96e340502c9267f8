package fits

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// words returns the runs of letters in a text of capitals.
func words(text string) []string {
	return strings.FieldsFunc(text, func(c rune) bool { return c < 'A' || c > 'Z' })
}

// ancillaryWord matches a word in the names that pipelines give to flags, masks, errors,
// weights and tables of calibration. No such list is complete, so it only ever forbids.
var ancillaryWord = regexp.MustCompile(`^(?:DQ.*|.*DQ|QUAL.*|.*FLAGS?|FLG|.*MASKS?|MSK|BPM|BADPIX.*|BAD|SEGMAP|SEGM|SEGMENTATION|` +
	`ERRS?|.*ERRORS?|FLUXERR|UNC|UNCERT.*|SIG|SIGMA|STD|STDE?V|STDDEV|RMS|NOISE|STAT|VAR|IVAR|INVVAR|.*VARIANCE|COV.*|` +
	`WMAP|WHT|WGT|WT|WEIGHT.*|CON|CTX|CONTEXT|CONF.*|EXPMAP|EXPTIME|TIME|SAMP|NPIX|NUSED|HITS?|AREA|` +
	`WAVE.*|LAMBDA|PSF|KERNEL|WCSDVARR|IMARR)(?:MAP|IMG|IMAGE)?$`)

// isAncillary reports whether the header says that the unit tells of another's pixels.
func (h header) isAncillary() bool {
	names := h.text("EXTNAME") + " " + h.text("HDUCLAS2") + " " + h.text("EXTTYPE")
	return slices.ContainsFunc(words(names), ancillaryWord.MatchString)
}

// scienceName matches the names that mean a picture: SCI, CCD2.SCI, FLUX, AMP_3 and the like.
var scienceName = regexp.MustCompile(`^(?:(?:.*[^A-Z])?(?:SCI|SCIENCE)|IMAGE|DATA|FLUX|INTENSITY|(?:CCD|CHIP|AMP)[ _-]?\d)[^A-Z]*$`)

// isCalledScience reports whether the header says that the unit is a picture.
func (u *unit) isCalledScience() bool {
	name := u.text("EXTNAME")
	if u.position == 0 && (name == "" || name == "PRIMARY") {
		return true
	}
	return slices.ContainsFunc([]string{name, u.text("HDUCLAS2"), u.text("EXTTYPE")}, scienceName.MatchString)
}

// partWord matches a word that, like a number, only tells parts apart: a letter, a corner,
// a side or a colour.
var partWord = regexp.MustCompile(`^(?:[A-Z]|[LUTB][LR]|[NS][EW]|LEFT|RIGHT|TOP|BOTTOM|UPPER|LOWER|NORTH|SOUTH|EAST|WEST|RED|GREEN|BLUE)$`)

// family returns what the unit's name shares with those of the other parts of a picture.
// Segment10 and Segment11 have one, as have N4 and S31, but not CCD1 and CCD1_W.
func (h header) family() string {
	parts := words(h.text("EXTNAME"))
	for i, word := range parts {
		if partWord.MatchString(word) {
			parts[i] = "?"
		}
	}
	return strings.Join(parts, " ")
}

// mostListed is how many names keep a message to one short line.
const mostListed = 6

// listNames returns the names of some units for a message, each once.
func listNames(units []*unit) string {
	var names []string
	unlisted := 0
	for _, u := range units {
		name := strings.Trim(strconv.QuoteToASCII(u.text("EXTNAME")), `"`)
		if name == "" {
			name = "HDU " + strconv.Itoa(u.position)
		}
		switch {
		case slices.Contains(names, name):
		case len(names) < mostListed:
			names = append(names, name)
		default:
			unlisted++
		}
	}
	if unlisted > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), unlisted)
	}
	return strings.Join(names, ", ")
}
