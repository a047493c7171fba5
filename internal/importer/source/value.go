package source

import (
	"iter"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/text/nearest"
	"github.com/rolewright/rolewright/internal/text/yamlfile"
	"github.com/rolewright/rolewright/model"
)

// Value is a part of a YAML or JSON document. What is absent or null reads as
// empty. What has the wrong form reads as empty too, and is recorded as a fault.
type Value struct {
	result *Result
	file   string
	label  string     // how messages speak of it
	node   *yaml.Node // nil when absent
	line   int
}

// Documents returns the documents of a YAML or JSON file, and records a fault if it is neither.
func (r *Result) Documents(f File) []Value {
	documents, err := r.Parse(f)
	if err != nil {
		r.Fail(f, err)
	}
	return documents
}

// Parse is [Result.Documents] for a caller that deals with the fault itself.
func (r *Result) Parse(f File) ([]Value, error) {
	roots, err := r.ReadYAML(f.Data)
	documents := make([]Value, len(roots))
	for i, root := range roots {
		documents[i] = Value{result: r, file: f.Name}.child("the document", root)
	}
	return documents, err
}

func (v Value) child(label string, node *yaml.Node) Value {
	v.label, v.line, v.node = label, node.Line, yamlfile.Follow(node)
	if v.node.Tag == "!!null" {
		v.node = nil
	}
	return v
}

// At returns where the value is or, if it is absent, where its owner is.
func (v Value) At() model.Position { return model.Position{File: v.file, Line: v.line} }

// Exists reports whether there is a value other than null.
func (v Value) Exists() bool { return v.node != nil }

// IsList reports whether the value is a list.
func (v Value) IsList() bool { return v.node != nil && v.node.Kind == yaml.SequenceNode }

// IsMapping reports whether the value is a mapping.
func (v Value) IsMapping() bool { return v.node != nil && v.node.Kind == yaml.MappingNode }

// IsText reports whether the value is neither a list nor a mapping.
func (v Value) IsText() bool { return v.node != nil && v.node.Kind == yaml.ScalarNode }

func (v Value) is(kind yaml.Kind, form string) bool {
	if v.node != nil && v.node.Kind != kind {
		v.result.Failf(v.At(), "%s must be %s", v.label, form)
	}
	return v.node != nil && v.node.Kind == kind
}

// Text returns the value as it is written.
func (v Value) Text() string {
	if !v.is(yaml.ScalarNode, "text") {
		return ""
	}
	return v.node.Value
}

// Bool returns true or false as written, and otherwise when the value is absent.
func (v Value) Bool(otherwise bool) bool {
	switch text := strings.ToLower(v.Text()); text {
	case "true", "false":
		return text == "true"
	case "":
	default:
		v.result.Failf(v.At(), "%s must be true or false", v.label)
	}
	return otherwise
}

// Items returns the items of a list.
func (v Value) Items() []Value {
	if !v.is(yaml.SequenceNode, "a list") {
		return nil
	}
	items, label := make([]Value, len(v.node.Content)), "an item of "+v.label
	for i, item := range v.node.Content {
		items[i] = v.child(label, item)
	}
	return items
}

// Texts returns the items of a list of text.
func (v Value) Texts() (texts []string) {
	for _, item := range v.Items() {
		texts = append(texts, item.Text())
	}
	return texts
}

// Pairs yields the keys and values of a mapping.
func (v Value) Pairs() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		if !v.is(yaml.MappingNode, "a mapping of keys to values") {
			return
		}
		v.result.StopIfEnded()
		seen := make(map[string]bool, len(v.node.Content)/2)
		for key, node := range yamlfile.Pairs(v.node) {
			value := v.child(key.Value, node)
			value.line = key.Line
			if seen[key.Value] {
				v.result.Failf(value.At(), "the key %q is given twice; is a line of \"---\" or a \"-\" missing before it?", key.Value)
			}
			if seen[key.Value] = true; !yield(key.Value, value) {
				return
			}
		}
	}
}

// Get returns the value under a key. A key in another letter case serves, with a
// note, where the exact one is absent.
func (v Value) Get(key string) Value {
	found, spelling := Value{result: v.result, file: v.file, label: key, line: v.line}, ""
	for candidate, value := range v.Pairs() {
		if candidate == key || spelling == "" && strings.EqualFold(candidate, key) {
			found, spelling = value, candidate
		}
	}
	if spelling != "" && spelling != key {
		v.result.Notef(found.At(), "%q is read as %q, though the program that this file is for may refuse or ignore it", spelling, key)
	}
	return found
}

// NoteUnknown adds a note for each key of a mapping that is not a known one,
// because a misspelt key can change who gets what.
func (v Value) NoteUnknown(known ...string) {
	for key, value := range v.Pairs() {
		if !slices.ContainsFunc(known, func(k string) bool { return strings.EqualFold(k, key) }) {
			v.result.Notef(value.At(), "the unknown key %q has no effect%s", key, nearest.Hint(key, slices.Values(known)))
		}
	}
}

// Embedded returns the document that a text value holds, as if it stood in the
// value's place.
func (v Value) Embedded() Value {
	if !v.IsText() {
		return v
	}
	roots, err := v.result.ReadYAML([]byte(v.node.Value))
	if err != nil {
		v.result.Failf(v.At(), "%s does not hold valid JSON", v.label)
	}
	if v.node = nil; len(roots) > 0 {
		v.node = roots[0]
		moveTo(v.node, v.line)
	}
	return v
}

func moveTo(n *yaml.Node, line int) {
	n.Line = line
	for _, child := range n.Content {
		moveTo(child, line)
	}
}
