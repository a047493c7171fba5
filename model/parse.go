package model

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/internal/text/textfile"
	"github.com/rolewright/rolewright/internal/text/yamlfile"
)

// MaxFileSize is the size in bytes of the largest file that [Parse] reads.
const MaxFileSize = yamlfile.MaxBytes

// Parse reads and validates a design in YAML or JSON. The file's name is used in
// positions. Its error is [Problems], with every problem in the file.
func Parse(file string, data []byte) (*Design, error) {
	return ParseContext(context.Background(), file, data, nil)
}

// ParseContext is [Parse], and stops with the context's error when that ends. If admit
// is not nil, it sees the design before validation builds all that the types inherit,
// and an error of its own is returned as it is. See [Design.Size].
func ParseContext(ctx context.Context, file string, data []byte, admit func(*Design) error) (*Design, error) {
	index, err := load(ctx, file, data, admit)
	if err != nil {
		return nil, err
	}
	return index.Design, nil
}

// Load is [Parse] and [Resolve] in one pass.
func Load(file string, data []byte) (*Index, error) {
	return load(context.Background(), file, data, nil)
}

func load(ctx context.Context, file string, data []byte, admit func(*Design) error) (_ *Index, err error) {
	defer stop.Catch(&err)
	root, err := readRoot(ctx, data)
	if fault := (*textfile.Error)(nil); errors.As(err, &fault) {
		return nil, Problems{{Position: Position{file, fault.Line, fault.Column}, Message: fault.Message}}
	} else if err != nil {
		return nil, err
	}
	design := &Design{origin: newOrigin(file, root)}
	d := decoder{checker: checker{ctx: ctx}, file: file, json: root.Style == yaml.FlowStyle && len(root.Content) > 0 && root.Content[0].Style == yaml.DoubleQuotedStyle}
	d.lines = sync.OnceValue(func() []string { return linesOf(data) })
	d.object(root, reflect.ValueOf(design).Elem())
	if design.Version > newestVersion {
		d.problems = nil // a newer format has keys that this release cannot know
	} else {
		design.Version = min(design.Version, FormatVersion)
	}
	if err = ctx.Err(); err == nil && admit != nil {
		err = admit(design)
	}
	if err != nil {
		return nil, err
	}
	index, problems := resolve(ctx, design, nil)
	if problems = append(d.problems, problems...); len(problems) > 0 {
		slices.SortStableFunc(problems, func(a, b Problem) int {
			return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
		})
		// A value of the wrong form is left empty, which validation reports again.
		return nil, slices.CompactFunc(problems, func(a, b Problem) bool {
			return a.Position == b.Position && (a.Message == b.Message || (a.Path == nil) != (b.Path == nil))
		})
	}
	return index, nil
}

// linesOf splits a file that has been read into the lines that YAML counts.
func linesOf(data []byte) []string {
	text, _ := textfile.Decode(data)
	return strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u0085", "\n", "\u2028", "\n", "\u2029", "\n").Replace(string(text)), "\n")
}

func readRoot(ctx context.Context, data []byte) (*yaml.Node, error) {
	roots, err := yamlfile.ReadContext(ctx, data)
	switch {
	case err != nil:
		return nil, err
	case len(roots) == 0:
		return nil, &textfile.Error{Line: 1, Message: `the file is empty; a design starts with "rolewright: 1"`}
	case roots[0].Kind != yaml.MappingNode:
		return nil, &textfile.Error{Line: roots[0].Line, Message: `this is not a design; a design starts with "rolewright: 1"`}
	case len(roots) > 1:
		return nil, &textfile.Error{Line: roots[1].Line, Message: "a second YAML document starts here, and a design is one document"}
	}
	return roots[0], nil
}
