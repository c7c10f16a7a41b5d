package jflap

import (
	"encoding/xml"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/zpump/zpump/internal/syntax/scan"
	"github.com/zpump/zpump/internal/syntax/source"
)

// element is an XML element, as far as JFLAP looks at one. Its names are in lower case.
type element struct {
	name     string
	attrs    []xml.Attr
	value    string // the first piece of text outside CDATA, untrimmed
	children []*element
	at, line int
}

// child returns the last child of this name, or nil.
func (e *element) child(name string) *element {
	var last *element
	for _, c := range e.children {
		if c.name == name {
			last = c
		}
	}
	return last
}

// field returns the value of a child and its place. A missing child has the value "" and the place of e.
func (e *element) field(name string) (value string, at int) {
	if c := e.child(name); c != nil {
		return c.value, c.at
	}
	return "", e.at
}

// find returns the first element of this name at any depth below e, or nil.
func (e *element) find(name string) *element {
	for _, c := range e.children {
		if c.name == name {
			return c
		}
		if below := c.find(name); below != nil {
			return below
		}
	}
	return nil
}

func (e *element) attr(name string) string {
	for _, a := range e.attrs {
		if strings.EqualFold(a.Name.Local, name) {
			return a.Value
		}
	}
	return ""
}

// readXML returns the root element. Entities other than XML's own are errors, so nothing is expanded or fetched.
func readXML(s *source.Source) *element {
	s.Text = plainTags(s.Text)
	d := xml.NewDecoder(strings.NewReader(s.Text))
	d.CharsetReader = func(label string, decoded io.Reader) (io.Reader, error) {
		switch strings.ToLower(label) {
		case "windows-1252", "cp1252", "iso-8859-1", "latin1", "us-ascii", "ascii", "utf-16":
		default:
			if s.Legacy {
				s.Fail(0, "the encoding %s is not supported; save the file as UTF-8", source.Show(label))
			}
		}
		return decoded, nil
	}
	open, count := []*element{{}}, 0
	for {
		at, top := int(d.InputOffset()), open[len(open)-1]
		line, _ := d.InputPos()
		if rest := s.Text[at:]; strings.HasPrefix(rest, "<") && !strings.HasPrefix(rest, "<!") { // the decoder takes a tag whole
			tag, _, _ := strings.Cut(rest, ">")
			s.Grow(at, strings.Count(tag, "="), "attributes in a tag")
		}
		t, err := d.RawToken()
		if errors.Is(err, io.EOF) {
			break
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			s.Fail(at, "malformed XML: %.200s", syntax.Msg)
		} else if err != nil {
			s.Fail(at, "malformed XML: %.200s", err)
		}
		s.Grow(at, count, "XML elements")
		switch t := t.(type) {
		case xml.StartElement:
			e := &element{name: strings.ToLower(t.Name.Local), attrs: t.Attr, at: at, line: line}
			s.Nest(at, len(open))
			top.children, open = append(top.children, e), append(open, e)
			count++
		case xml.EndElement:
			if strings.ToLower(t.Name.Local) != top.name || len(open) == 1 {
				s.Fail(at, "malformed XML: this closes %s, which is not the open element", source.Show(t.Name.Local))
			}
			open = open[:len(open)-1]
		case xml.CharData:
			top.addText(s, at, string(t))
		}
	}
	roots := open[0].children
	switch {
	case len(open) > 1:
		s.Fail(open[len(open)-1].at, "malformed XML: the file ends before this element is closed")
	case len(roots) == 0:
		s.Fail(0, "this is not a JFLAP file: it has no XML element")
	case len(roots) > 1:
		s.Fail(roots[1].at, "malformed XML: a second root element")
	}
	return roots[0]
}

// addText takes the piece of text at this place as JFLAP does, and warns if a label loses it.
func (e *element) addText(s *source.Source, at int, piece string) {
	cdata := strings.HasPrefix(s.Text[at:], "<![CDATA[")
	switch {
	case !cdata && e.value == "":
		e.value = piece
	case !slices.Contains([]string{"read", "pop", "push", "left", "right"}, e.name):
	case cdata && piece != "":
		s.Warn(at, "as in JFLAP, the CDATA section %s is no part of the label; write it as plain text", source.Show(piece))
	case strings.TrimSpace(piece) != "":
		s.Warn(at, "as in JFLAP, a label ends at the first markup in it, and %s is ignored", source.Show(piece))
	}
}

// plainTags makes blanks and curly quotes inside tags plain. Between tags they are letters.
func plainTags(s string) string {
	inTag, quote := false, rune(0) // quote opened the attribute value that is being read
	return strings.Map(func(r rune) rune {
		switch curly := r >= utf8.RuneSelf && scan.Typographic(r) == '"'; {
		case r == '<' || r == '>':
			inTag, quote = r == '<', 0
		case !inTag:
		case r >= utf8.RuneSelf && unicode.IsSpace(r):
			return ' '
		case r == '"' || curly && quote != '"':
			if quote == 0 {
				quote = r
			} else {
				quote = 0
			}
			return '"'
		}
		return r
	}, s)
}
