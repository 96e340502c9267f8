package xmp

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"strings"
	"testing"
)

const sample = `<?xpacket begin="" id="W5M0"?><x:xmpmeta xmlns:x="adobe:ns:meta/"><r:RDF xmlns:r="` + rdfSpace + `" xmlns:a="urn:a">` +
	`<r:Description r:about="x&amp;y" a:one='1 > 0' xmlns:b="urn:b"` + "\n" + `b:two="2"><a:three><r:Bag><r:li a:inner="">3</r:li></r:Bag></a:three></r:Description>` +
	`<r:Description xmlns:a="urn:c" a:four="4"/></r:RDF></x:xmpmeta>   <?xpacket end="w"?>`

func names(text []byte) (list string) {
	for _, p := range Parse(text).Properties {
		list += fmt.Sprintf("%s %s,", p.Space, p.Local)
	}
	return list
}

const all = "urn:a one,urn:b two,urn:a three,urn:c four,"

func TestPropertiesGoByTheirNamespace(t *testing.T) {
	p := Parse([]byte(sample))
	if got := names(p.Bare()); got != all || !bytes.HasSuffix(p.Bare(), []byte("</x:xmpmeta>")) {
		t.Errorf("the properties are %s in %s", got, p.Bare())
	}
	want := strings.NewReplacer(` a:one='1 > 0'`, "", `<a:three><r:Bag><r:li a:inner="">3</r:li></r:Bag></a:three>`, "").Replace(sample)
	if got := p.Without(func(p Property) bool { return p.Space == "urn:a" }); string(got) != want {
		t.Errorf("got %s", got)
	}
}

func TestAddedTextStaysText(t *testing.T) {
	got := Parse([]byte(sample)).With("n", xml.Name{Space: "urn:n", Local: "five"}, `" n:six="<`)
	if names(got) != all+"urn:n five," || Parse(got).about != "x&y" {
		t.Errorf("got %s", got)
	}
}

func TestMergedPropertiesKeepTheirNamespaces(t *testing.T) {
	other := Parse([]byte(`<rdf:RDF xmlns:rdf="` + rdfSpace + `" xmlns:a="urn:other"><rdf:Description a:zero="0"/></rdf:RDF>`))
	if got := other.Merged(Parse([]byte(sample))); names(got) != "urn:other zero,"+all {
		t.Errorf("got %s", got)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(sample))
	f.Add([]byte(sample[:200]))
	f.Fuzz(func(t *testing.T, text []byte) {
		p := Parse(text)
		if got := p.Without(func(Property) bool { return false }); !bytes.Equal(got, text) {
			t.Errorf("without nothing it is %q", got)
		}
		if got := p.Without(func(Property) bool { return true }); names(got) != "" {
			t.Errorf("without everything it is %q", got)
		}
		p.Bare()
		p.Merged(p)
	})
}
