// Package report writes what is known of a model as one HTML page that needs no network and no script.
package report

import (
	_ "embed"
	"html/template"
	"io"
	"math/big"

	"github.com/zpump/zpump/internal/render/draw"
)

// Page is the content of a report. Every string is shown as text.
type Page struct {
	Name, Summary string
	Warnings      []string
	Answers       []Answer
	Measures      []Answer // each with its value as the verdict
	Picture       *draw.Picture

	Words     []string // the shortest ones
	WordsNote string   // how far the list goes, and what stopped it

	Counts     []*big.Int // by length, from 0
	CountsNote string
}

// Answer is one verdict with its evidence.
type Answer struct {
	Question, Verdict, Reason string
	Facts                     []Fact
}

// Fact is one labelled piece of evidence.
type Fact struct {
	Label string
	Lines []string
}

//go:embed page.html
var pageTemplate string

// Write writes the page.
func Write(w io.Writer, page Page) error {
	t, err := template.New("report").Funcs(template.FuncMap{
		"svg":  func(p *draw.Picture) template.HTML { return template.HTML(p.SVG()) }, // which escapes its own texts
		"plot": plotOf,
	}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, page)
}
