package source

import (
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/text/yamlfile"
	"github.com/rolewright/rolewright/model"
)

// LineAt returns where a line of a text value stands in its file, counting from 0.
// Only a literal block (|) keeps its lines; of any other text, all have the value's place.
func (v Value) LineAt(index int) model.Position {
	if v.IsText() && v.node.Style&yaml.LiteralStyle != 0 {
		return model.Position{File: v.file, Line: v.node.Line + 1 + index}
	}
	return v.At()
}

// NestedDocuments parses text that v holds or encodes, such as a file in a ConfigMap.
// Positions in the documents are those of [Value.LineAt].
func (v Value) NestedDocuments(text string) ([]Value, error) {
	roots, err := v.result.ReadYAML([]byte(text))
	var relocate func(*yaml.Node)
	relocate = func(n *yaml.Node) {
		if n.Line = v.LineAt(n.Line - 1).Line; v.LineAt(0) == v.At() {
			n.Style &^= yaml.LiteralStyle // its lines are not lines of the file
		}
		for _, child := range n.Content {
			relocate(child)
		}
	}
	documents := make([]Value, len(roots))
	for i, root := range roots {
		relocate(root)
		documents[i] = v.child("the document", root)
	}
	return documents, err
}

// KeepLastKeys removes, at any depth, each key that its mapping gives again later,
// as most JSON readers do. It calls dropped where the two values differ.
func (v Value) KeepLastKeys(dropped func(key string, at model.Position)) {
	var visit func(*yaml.Node)
	visit = func(n *yaml.Node) {
		if n.Kind == yaml.MappingNode {
			v.keepLastKeysOf(n, dropped)
		}
		for _, child := range n.Content {
			visit(child)
		}
	}
	if v.node != nil {
		visit(v.node)
	}
}

func (v Value) keepLastKeysOf(mapping *yaml.Node, dropped func(string, model.Position)) {
	last := make(map[string]int, len(mapping.Content)/2)
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		last[yamlfile.Follow(mapping.Content[i]).Value] = i
	}
	if 2*len(last) == len(mapping.Content) {
		return
	}
	var kept []*yaml.Node
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		key, value := mapping.Content[i], mapping.Content[i+1]
		name := yamlfile.Follow(key).Value
		if later := mapping.Content[last[name]+1]; last[name] == i || strings.HasPrefix(name, "<<") {
			kept = append(kept, key, value)
		} else if value.Kind != yaml.ScalarNode || value.Value != later.Value {
			dropped(name, model.Position{File: v.file, Line: key.Line})
		}
	}
	mapping.Content = kept
}
