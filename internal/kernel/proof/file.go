package proof

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"

	"github.com/zpump/zpump/internal/base/work"
	"github.com/zpump/zpump/internal/kernel/machine"
	"github.com/zpump/zpump/internal/kernel/timeline"
	"github.com/zpump/zpump/ir"
)

// The format's name and the version that this release writes. Each earlier version is the same, with fewer rules.
const (
	fileFormat  = "zpump-certificate"
	fileVersion = 3
)

// File is a certificate.
type File struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	// Route is the lowering that the claims' examples and refutations speak of.
	Route  ir.Route `json:"route,omitempty"`
	Claims []Claim  `json:"claims"`
}

// Claim is a verdict with exactly one kind of evidence.
type Claim struct {
	Question string      `json:"question"`
	Word     []ir.Letter `json:"word,omitempty"` // the question's parameter
	Verdict  string      `json:"verdict"`

	From string `json:"from,omitempty"` // the question of an earlier claim that implies this one
	// View, if set, stands in for Route in this claim's example or refutation.
	View         *ir.View          `json:"view,omitempty"`
	Run          *ir.Run           `json:"run,omitempty"`
	Example      *Example          `json:"example,omitempty"`
	Refutation   *Refutation       `json:"refutation,omitempty"`
	Intersection *timeline.Proof   `json:"intersection,omitempty"`
	Pumping      *timeline.Pumping `json:"pumping,omitempty"`
	Scheme       *machine.Scheme   `json:"scheme,omitempty"`
	Invariant    *machine.Proof    `json:"invariant,omitempty"`
}

// Marshal returns the text of a certificate with the given claims.
func Marshal(route ir.Route, claims []Claim) ([]byte, error) {
	text, err := json.Marshal(File{fileFormat, fileVersion, route, append([]Claim{}, claims...)})
	return append(text, '\n'), err
}

// Unmarshal reads a certificate. It refuses fields that it does not know, and checks no claim.
func Unmarshal(ctx context.Context, text []byte) (*File, error) {
	// An object takes three bytes of text, and some hundreds of memory.
	if err := work.NewMeter(ctx).Grow(4*bytes.Count(text, []byte("{")), "fields in a certificate"); err != nil {
		return nil, err
	}
	var f File
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(text, []byte("\uFEFF"))))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(&f)
	switch {
	case f.Format == fileFormat && (f.Version < 1 || f.Version > fileVersion):
		return nil, fmt.Errorf("the certificate has format version %d, and this release reads versions 1 to %d", f.Version, fileVersion)
	case err != nil:
		return nil, fmt.Errorf("not a well-formed certificate: %w", err)
	case f.Format != fileFormat:
		return nil, errors.New("not a zpump certificate")
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("not a well-formed certificate: there is text after its end")
	}
	return &f, nil
}
