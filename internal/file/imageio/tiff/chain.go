package tiff

import (
	"bytes"
	"regexp"
	"slices"

	"github.com/denoise/denoise/internal/file/imageio/exif"
	"github.com/denoise/denoise/internal/file/imageio/ifd"
)

// maxCompanions bounds those of one page. A pyramid halves 2³¹ pixels in fewer steps,
// with a mask for each.
const maxCompanions = 64

// A companion is a directory that belongs to a page and is none itself.
type companion struct {
	*directory
	role   role
	nested bool // it is a sub-directory of the page's, and not next in the chain
}

type role int

const (
	overview role = iota // a smaller copy of the page, which is rebuilt from the result
	mask                 // copied as it is
	preview              // any other picture, such as a slide's label; copied as it is
	broken               // dropped
)

func (c companion) name() string {
	return [...]string{"the pyramid or previews", "the transparency mask", "the pyramid or previews", "a sub-image that cannot be read"}[c.role]
}

// A link is a directory while Open sorts them into pages and companions.
type link struct {
	*directory
	page *page // nil if its samples cannot be decoded
	err  error // why not

	area            int64
	reduced, isMask bool
	isLabel         bool
	subs            []int64
	claim           claim
	extent          extent
}

func (l *link) isFollower() bool { return l.reduced || l.isMask }

var labelWord = regexp.MustCompile(`(?i)\b(?:label|macro|overview)\b`)

// A linkReader reads descriptions on a budget of their own, since pages may share a long one.
type linkReader struct {
	*source
	ledger                *ledger
	layouts, descriptions ifd.Reader
	seen                  map[int64]bool
}

func (s *source) newLinkReader(g *ledger) *linkReader {
	return &linkReader{s, g, s.dirs, s.dirs, map[int64]bool{0: true}}
}

func (r *linkReader) read(offset int64) (l *link, next int64, err error) {
	r.seen[offset] = true
	d, next, err := r.layouts.Read(offset, func(tag uint16) bool {
		return slices.Contains(layoutTags, tag) || slices.Contains([]uint16{tagRowsPerStrip, tagTileOffsets, tagGDALMetadata}, tag)
	})
	if err != nil {
		return nil, 0, err
	}
	r.mendLSM(d)
	kind := d.Int(tagSubfileType, 0)
	l = &link{directory: &directory{offset: offset, tile: tileOf(d)}, subs: d.Ints(tagSubIFDs)}
	l.area = int64(min(d.Int(tagWidth, 0), 1<<31)) * int64(min(d.Int(tagHeight, 0), 1<<31))
	l.reduced, l.isMask = kind&reducedResolution != 0, kind&transparencyMask != 0
	if l.page, l.err = newPage(d, r.hints); l.err == nil {
		l.layout, l.extent = l.page.layout, l.page.extent(r.file.Size())
		l.oneBit = l.page.bits == 1
	} else {
		l.page = nil
	}
	r.ledger.note(l, d)
	if text, _, err := r.descriptions.Read(offset, func(tag uint16) bool { return tag == exif.TagDescription }); err == nil {
		description := text.Bytes(exif.TagDescription)
		l.claim = claimOf(text)
		l.isLabel = (l.reduced || r.hints.aperio) && labelWord.Match(bytes.SplitN(description, []byte("|"), 2)[0])
	}
	return l, next, nil
}

// readChain returns the directories of the main chain. With an error it returns those before it.
func (s *source) readChain(g *ledger) (chain []*link, err error) {
	r := s.newLinkReader(g)
	for offset := s.dirs.First; !r.seen[offset]; { // a chain that loops has shown all its pages
		var l *link
		if l, offset, err = r.read(offset); err != nil {
			return chain, err
		}
		// Aperio does not mark its overviews.
		l.reduced = l.reduced || s.hints.aperio && chain != nil && l.area < chain[0].area
		if l.err != nil && (chain == nil || !l.isFollower()) {
			return chain, l.err
		}
		chain = append(chain, l)
	}
	return chain, nil
}

// attach makes companions of the directories that belong to another, and returns the rest.
func (s *source) attach(chain []*link, g *ledger) (pages []*link, err error) {
	r, certain := s.newLinkReader(g), ownersAreCertain(chain)
	for _, l := range chain {
		if n := len(pages); n > 0 && len(pages[n-1].companions) < maxCompanions && pages[n-1].page.depth == 1 {
			owner := pages[n-1]
			c := companion{directory: l.directory, role: owner.roleOf(l)}
			// Tiles that are no plain reduction may be a padded overview, and so are denoised.
			alone := c.role == preview && l.tile != [2]int{} && !l.isLabel && l.err == nil
			if l.isMask || certain && l.reduced && l.area < owner.area && !alone {
				owner.companions = append(owner.companions, c)
				continue
			}
		}
		if l.err != nil {
			return pages, l.err
		}
		l.readNested(r)
		pages = append(pages, l)
	}
	return pages, nil
}

// ownersAreCertain reports whether each reduced directory follows its own page. Some
// files put those of all pages at the end, and nothing says which is whose.
func ownersAreCertain(chain []*link) bool {
	var pages, followed int
	var areas []int64 // of the last page, and of its overviews
	for _, l := range chain {
		switch {
		case pages > 0 && l.isMask:
		case pages == 0 || !l.reduced:
			pages, areas = pages+1, append(areas[:0], l.area)
		case len(areas) > maxCompanions, l.tile != [2]int{} && !l.isLabel && pages > 1 && slices.Contains(areas, l.area):
			return false
		default:
			if areas = append(areas, l.area); len(areas) == 2 {
				followed++
			}
		}
	}
	return followed == pages
}

// readNested makes companions of the sub-directories, which may be listed or chained.
func (l *link) readNested(r *linkReader) {
	for _, offset := range l.subs {
		for !r.seen[offset] {
			sub, next, err := r.read(offset)
			if err != nil || len(l.companions) == maxCompanions || l.page.depth > 1 {
				l.companions = append(l.companions, companion{role: broken})
				return
			}
			l.companions = append(l.companions, companion{sub.directory, l.roleOf(sub), true})
			offset = next
		}
	}
}

// roleOf returns what other is to the page l.
func (l *link) roleOf(other *link) role {
	page, small := l.layout, other.layout
	w, h := small.Width, small.Height
	small.Width, small.Height = page.Width, page.Height
	// Rounding each side of a reduction moves it by less than a pixel or two.
	skew := int64(w)*int64(page.Height) - int64(h)*int64(page.Width)
	sameShape := w <= page.Width && h <= page.Height && max(skew, -skew) <= 2*int64(max(page.Width, page.Height))
	switch {
	case other.isMask:
		return mask
	case other.reduced && other.err == nil && !other.isLabel && small == page && sameShape && other.area < l.area:
		return overview
	}
	return preview
}
