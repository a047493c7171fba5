package model

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/internal/text/nearest"
)

// Path names a place in a design by its keys, names and list positions, as in
// {"roles", "Nurse", "assigned", "0"}.
type Path []string

// String joins the path for a person to read.
func (p Path) String() string { return strings.Join(p, " › ") }

// To returns the path extended by further steps.
func (p Path) To(steps ...string) Path { return slices.Concat(p, steps) }

// Item returns the path of an entry of the list under key.
func (p Path) Item(key string, i int) Path { return p.To(key, strconv.Itoa(i)) }

// Position is a place in a file. Line and Column start at 1; 0 means unknown.
type Position struct {
	File   string `json:"file,omitempty"`
	Line   int    `json:"line,omitempty"`
	Column int    `json:"column,omitempty"`
}

// String writes "file:line:column", leaving out what is unknown.
func (p Position) String() string {
	text := p.File
	for _, n := range [...]int{p.Line, p.Column} {
		if n > 0 {
			text += ":" + strconv.Itoa(n)
		}
	}
	return strings.TrimPrefix(text, ":")
}

// Problem is one reason why a design is malformed.
type Problem struct {
	Position
	Path    Path   `json:"path,omitempty"`
	Message string `json:"message"`
	// Err is the cause, if there is more to it than the message. Its type is not promised.
	Err error `json:"-"`
}

// String writes the problem after its position or, lacking one, its path.
func (p Problem) String() string {
	place := p.Position.String()
	if place == "" {
		place = p.Path.String()
	}
	if place == "" {
		return p.Message
	}
	return place + ": " + p.Message
}

// Problems is the error for a malformed design. It holds every problem found.
type Problems []Problem

// Error writes one problem on each line.
func (ps Problems) Error() string {
	lines := make([]string, len(ps))
	for i, p := range ps {
		lines[i] = p.String()
	}
	return strings.Join(lines, "\n")
}

// maxHints bounds the searches for a near name, each of which reads every name.
const maxHints = 100

// checker collects problems.
type checker struct {
	problems Problems
	ctx      context.Context // nil if the work is not to be stopped
}

// step does not return if the context has ended; see package stop.
func (c *checker) step() {
	if c.ctx != nil {
		stop.If(c.ctx)
	}
}

func (c *checker) fail(at Path, format string, args ...any) {
	c.problems = append(c.problems, Problem{Path: at, Message: fmt.Sprintf(format, args...)})
}

// report records an error, if there is one.
func (c *checker) report(at Path, err error) {
	if err != nil {
		c.problems = append(c.problems, Problem{Path: at, Message: err.Error(), Err: err})
	}
}

// unknown returns the error for a name that is not among the known ones, with the nearest that is.
func (c *checker) unknown(kind schema.Kind, name string, known iter.Seq[string]) error {
	return missing(schema.Part{Kind: kind, Name: name}, "unknown %s %q%s", kind, name, c.hint(name, known))
}

func missing(part schema.Part, format string, args ...any) error {
	return &schema.MissingError{Part: part, Message: fmt.Sprintf(format, args...)}
}

func (c *checker) hint(name string, known iter.Seq[string]) string {
	if c.step(); len(c.problems) >= maxHints {
		return ""
	}
	return nearest.Hint(name, known)
}

// Names yields the names of some parts.
func Names[T Part](parts []T) iter.Seq[string] {
	return func(yield func(string) bool) {
		for _, part := range parts {
			if !yield(NameOf(part)) {
				return
			}
		}
	}
}
