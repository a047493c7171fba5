package model

import (
	"cmp"
	"errors"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/condition"
)

// Locate returns the position of a path, or of as much of it as the file has.
// It is zero for a design that did not come straight from [Parse] or [Load].
func (d *Design) Locate(path Path) Position {
	if d.origin == nil {
		return Position{}
	}
	at, _ := d.origin.find(path)
	return Position{d.origin.file, int(at.line), int(at.column)}
}

// locateProblem is [Design.Locate], but points into a condition at its fault.
func (d *Design) locateProblem(p *Problem) Position {
	position := d.Locate(p.Path)
	fault, inCondition := errors.AsType[*condition.Error](p.Err)
	if !inCondition || d.origin == nil {
		return position
	}
	_, value := d.origin.find(p.Path)
	text := []rune(*cmp.Or(value.escaped, new(string)))
	before := string(text[:min(fault.Column-1, len(text))])
	switch value.style {
	case 0:
		position.Column += fault.Column - 1
	case yaml.SingleQuotedStyle:
		position.Column += fault.Column + strings.Count(before, "'")
	case yaml.DoubleQuotedStyle:
		position.Column += fault.Column + strings.Count(before, `"`) + strings.Count(before, `\`)
	}
	return position
}
