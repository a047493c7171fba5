package yamlfile

import (
	"fmt"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/text/textfile"
)

// bytesPerValue is how much text counts as one more value towards [MaxAliased].
const bytesPerValue = 16

// treeSize is the size of a tree with its aliases expanded.
type treeSize struct{ values, depth int }

// limitChecker enforces the limits on nesting and aliases without expanding any.
type limitChecker struct {
	anchored map[*yaml.Node]treeSize
	aliased  int
}

func (m *limitChecker) measure(n *yaml.Node, depth int) (treeSize, error) {
	size := treeSize{values: 1 + len(n.Value)/bytesPerValue}
	if n.Kind == yaml.AliasNode {
		var complete bool
		if size, complete = m.anchored[n.Alias]; !complete {
			return size, &textfile.Error{Line: n.Line, Column: n.Column, Message: "the alias *" + n.Value + " is used inside its own anchor"}
		}
		if m.aliased += size.values; m.aliased > MaxAliased {
			return size, overLimit(n, "aliases expand to more than the limit of %d values, where every %d bytes of text count as a value", MaxAliased, bytesPerValue)
		}
	}
	if depth+size.depth > MaxDepth {
		return size, overLimit(n, "%s", tooDeep)
	}
	for _, child := range n.Content {
		inner, err := m.measure(child, depth+1)
		if err != nil {
			return size, err
		}
		size = treeSize{size.values + inner.values, max(size.depth, inner.depth+1)}
	}
	if n.Anchor != "" {
		m.anchored[n] = size
	}
	return size, nil
}

var tooDeep = fmt.Sprintf("nesting is deeper than the limit of %d levels", MaxDepth)

func overLimit(n *yaml.Node, format string, args ...any) error {
	return &textfile.Error{Line: n.Line, Column: n.Column, Message: fmt.Sprintf(format, args...), OverLimit: true}
}
