// Package xmp takes properties out of an XMP packet and adds others, and leaves every
// other byte as it is. A packet that is no well-formed RDF has no properties.
package xmp

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"io"
	"maps"
	"regexp"
	"slices"
)

const rdfSpace = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"

// maxDepth bounds the elements around the RDF, of which writers use one or two.
const maxDepth = 8

// A Property is one of the top level, be it written as an attribute or as an element.
type Property struct {
	xml.Name
	start, end int
}

// Size returns the bytes that the property takes.
func (p Property) Size() int { return p.end - p.start }

// A Packet is a text and where its parts are.
type Packet struct {
	Properties []Property // in the order of the text

	text         []byte
	root         span // the outermost element
	descriptions []description
	about        string
	end          int // of the last description, where another can follow
}

type span struct{ start, end int }

type description struct {
	span
	afterName int
	inherited map[string]string // the namespaces that the elements around it declare, and it does not
}

var attribute = regexp.MustCompile(`\s+[^\s=<>"']+\s*=\s*(?:"[^"]*"|'[^']*')`)

// Parse finds the properties of text.
func Parse(text []byte) *Packet {
	p := &Packet{text: text}
	d := xml.NewDecoder(bytes.NewReader(bytes.TrimRight(text, "\x00")))
	if err := p.readChildren(d, map[string]string{}, 0, false); err != io.EOF || p.descriptions == nil {
		return &Packet{text: text}
	}
	return p
}

// children calls each for every child of the open element, with its offset. each must read to the child's end.
func children(d *xml.Decoder, each func(e xml.StartElement, start int) error) error {
	for {
		start := int(d.InputOffset())
		token, err := d.Token()
		if _, closed := token.(xml.EndElement); err != nil || closed {
			return err
		}
		if e, ok := token.(xml.StartElement); ok {
			if err := each(e, start); err != nil {
				return err
			}
		}
	}
}

func (p *Packet) readChildren(d *xml.Decoder, outer map[string]string, depth int, inRDF bool) error {
	return children(d, func(e xml.StartElement, start int) (err error) {
		spaces := maps.Clone(outer)
		for _, a := range e.Attr {
			if a.Name.Space == "xmlns" && inRDF {
				delete(spaces, a.Name.Local)
			} else if a.Name.Space == "xmlns" {
				spaces[a.Name.Local] = a.Value
			}
		}
		switch {
		case inRDF:
			err = p.readDescription(d, e, start, spaces)
		case depth < maxDepth:
			err = p.readChildren(d, spaces, depth+1, e.Name == xml.Name{Space: rdfSpace, Local: "RDF"})
		default:
			err = d.Skip()
		}
		if depth == 0 {
			p.root = span{start, int(d.InputOffset())}
		}
		return err
	})
}

func (p *Packet) readDescription(d *xml.Decoder, e xml.StartElement, start int, inherited map[string]string) error {
	tag := p.text[start:d.InputOffset()]
	spans := attribute.FindAllIndex(tag, -1)
	if len(spans) != len(e.Attr) {
		return fmt.Errorf("the attributes of %s run together", e.Name.Local)
	}
	for i, a := range e.Attr {
		switch a.Name.Space {
		case "xmlns", "", "http://www.w3.org/XML/1998/namespace":
		case rdfSpace:
			if a.Name.Local == "about" {
				p.about = a.Value
			}
		default:
			p.Properties = append(p.Properties, Property{a.Name, start + spans[i][0], start + spans[i][1]})
		}
	}
	err := children(d, func(e xml.StartElement, start int) error {
		err := d.Skip()
		p.Properties = append(p.Properties, Property{e.Name, start, int(d.InputOffset())})
		return err
	})
	p.end = int(d.InputOffset())
	p.descriptions = append(p.descriptions, description{span{start, p.end}, start + bytes.IndexAny(tag, " \t\r\n/>"), inherited})
	return err
}

// Without returns the text less the properties for which drop holds.
func (p *Packet) Without(drop func(Property) bool) []byte {
	var out []byte
	at := 0
	for _, property := range p.Properties {
		if drop(property) {
			out, at = append(out, p.text[at:property.start]...), property.end
		}
	}
	return append(out, p.text[at:]...)
}

// Bare returns the text without the wrapper and the padding around its outermost element.
func (p *Packet) Bare() []byte {
	if p.descriptions == nil {
		return p.text
	}
	return p.text[p.root.start:p.root.end]
}

// With returns the text with one more property, or nil if it is no RDF.
func (p *Packet) With(prefix string, name xml.Name, value string) []byte {
	if p.descriptions == nil {
		return nil
	}
	added := fmt.Appendf(nil, `<rdf:Description xmlns:rdf="%s" rdf:about="%s" xmlns:%s="%s" %[3]s:%[5]s="%[6]s"/>`,
		rdfSpace, escaped(p.about), prefix, escaped(name.Space), name.Local, escaped(value))
	return slices.Concat(p.text[:p.end], added, p.text[p.end:])
}

// Merged returns the text with the properties of other too, or nil unless both are RDF.
func (p *Packet) Merged(other *Packet) []byte {
	if p.descriptions == nil || other.descriptions == nil {
		return nil
	}
	out := slices.Clone(p.text[:p.end])
	for _, d := range other.descriptions {
		out = append(out, other.text[d.start:d.afterName]...)
		for _, prefix := range slices.Sorted(maps.Keys(d.inherited)) {
			out = fmt.Appendf(out, ` xmlns:%s="%s"`, prefix, escaped(d.inherited[prefix]))
		}
		out = append(out, other.text[d.afterName:d.end]...)
	}
	return append(out, p.text[p.end:]...)
}

func escaped(text string) []byte {
	var b bytes.Buffer
	_ = xml.EscapeText(&b, []byte(text)) // a buffer takes every write
	return b.Bytes()
}
