package model

import (
	"strconv"
	"strings"
	"sync"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/text/yamlfile"
)

// origin is the file that a design was read from.
type origin struct {
	file string
	root placed

	mu   sync.Mutex
	keys map[*placed]map[string]*placed // of the mappings that have been searched
}

// placed is where a value stands in a file. A tree of these takes a fraction of the memory of the parser's.
type placed struct {
	text  string   // its key or, in a list, nothing
	items []placed // of a list or a mapping
	// at is the place of the value, and start that of its key or of the alias that stands for it.
	at, start spot
	kind      yaml.Kind
	style     yaml.Style // of a scalar
	null      bool
	escaped   *string // the text of a quoted scalar, if it has a character that the quotes may need escaped
}

type spot struct{ line, column int32 }

func spotOf(n *yaml.Node) spot { return spot{int32(n.Line), int32(n.Column)} }

func newOrigin(file string, root *yaml.Node) *origin {
	return &origin{file: file, root: place(root, root)}
}

func place(start, value *yaml.Node) placed {
	p := placed{at: spotOf(value), start: spotOf(start), kind: value.Kind, null: value.Kind == yaml.ScalarNode && isNull(value)}
	switch {
	case value.Kind == yaml.ScalarNode && value.Style != 0:
		if p.style = value.Style; strings.ContainsAny(value.Value, `'"\`) {
			p.escaped = new(value.Value)
		}
	case value.Kind == yaml.MappingNode:
		p.items = make([]placed, 0, len(value.Content)/2)
		for k, v := range yamlfile.Pairs(value) {
			p.items = append(p.items, place(k, v))
			p.items[len(p.items)-1].text = k.Value
		}
	case len(value.Content) > 0:
		p.items = make([]placed, len(value.Content))
		for i, item := range value.Content {
			p.items[i] = place(item, yamlfile.Follow(item))
		}
	}
	return p
}

// find returns the place of a path, or of as much of it as the file has, and the value there.
func (o *origin) find(path Path) (spot, *placed) {
	o.mu.Lock()
	defer o.mu.Unlock()
	node, at := &o.root, o.root.at
	for i, step := range path {
		if node.kind == yaml.MappingNode {
			value := o.valueOf(node, step)
			if value == nil {
				continue // a bare value stands where the path has a list
			}
			if at, node = value.start, value; i == len(path)-1 && node.kind == yaml.ScalarNode && !node.null {
				at = node.at
			}
		} else if n, err := strconv.Atoi(step); err == nil && n >= 0 && n < len(node.items) {
			at, node = node.items[n].start, &node.items[n]
		} else if node.kind == yaml.ScalarNode && !node.null {
			at = node.at
		}
	}
	return at, node
}

func (o *origin) valueOf(mapping *placed, key string) *placed {
	values, indexed := o.keys[mapping]
	if !indexed {
		values = make(map[string]*placed, len(mapping.items))
		for i := range mapping.items {
			value := &mapping.items[i]
			if values[value.text] = value; values[foldKey(value.text)] == nil {
				values[foldKey(value.text)] = value
			}
		}
		if o.keys == nil {
			o.keys = map[*placed]map[string]*placed{}
		}
		o.keys[mapping] = values
	}
	return values[key]
}
