package frontend

import (
	"context"
	"io/fs"
	"path/filepath"

	"github.com/zpump/zpump/frontend/internal/bnf"
	"github.com/zpump/zpump/frontend/internal/build"
	"github.com/zpump/zpump/frontend/internal/zp"
	"github.com/zpump/zpump/internal/syntax/source"
)

// readModelOrGrammar reads a .zp model or, if the text has productions and no kind, a textbook grammar.
func readModelOrGrammar(b *build.Builder) {
	if bnf.Recognizes(b.Source) {
		bnf.Read(b)
	} else {
		zp.Read(b)
	}
}

// modelOr returns a reader that leaves a text with a kind line to the reader of .zp models.
func modelOr(read func(*build.Builder)) func(*build.Builder) {
	return func(b *build.Builder) {
		if bnf.HasKind(b.Source) {
			zp.Read(b)
		} else {
			read(b)
		}
	}
}

// moveStart applies Options.Start, whichever reader made the grammar.
func moveStart(b *build.Builder) {
	switch name := b.Options.Start; {
	case name == "":
	case b.Model.Kind.IsGrammar():
		b.Model.Start = b.StartNamed(source.Nowhere, name)
	default:
		b.Warn(source.Nowhere, "--start is ignored, since the model is no grammar")
	}
}

// beside returns a function that opens files in the folder of path.
func beside(ctx context.Context, path string, readFile func(string) ([]byte, error)) func(string) (*source.Source, error) {
	return func(name string) (*source.Source, error) {
		if readFile == nil {
			return nil, fs.ErrNotExist
		}
		name = filepath.Join(filepath.Dir(path), name)
		data, err := readFile(name)
		if err != nil {
			return nil, err
		}
		return source.Open(ctx, name, data), nil
	}
}
