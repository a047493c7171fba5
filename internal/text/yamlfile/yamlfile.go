// Package yamlfile reads YAML and JSON into trees, within limits, and words the
// parser's errors for the person who wrote the file. It also writes trees.
package yamlfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/text/textfile"
)

// The limits on one file. A design of 100,000 methods has about 17 MB and a
// million and a half values.
const (
	MaxBytes   = 64 << 20
	MaxValues  = 8_000_000
	MaxDepth   = 64
	MaxAliased = 2_000_000 // values that aliases may add; 16 bytes of text count as one more
)

// Read returns the root of every document that is not empty. Its error is a
// [*textfile.Error]. Aliases in the trees are safe to follow.
func Read(data []byte) ([]*yaml.Node, error) { return ReadContext(context.Background(), data) }

// ReadContext is [Read], and stops with the context's error when that ends.
func ReadContext(ctx context.Context, data []byte) ([]*yaml.Node, error) {
	if len(data) > MaxBytes {
		return nil, &textfile.Error{Message: fmt.Sprintf("the file is larger than the limit of %d MiB", MaxBytes>>20), OverLimit: true}
	}
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	if MostValues(text) > MaxValues {
		return nil, &textfile.Error{Message: fmt.Sprintf("the file holds more than the limit of %d values", MaxValues), OverLimit: true}
	}
	text = jsonAsYAML(text)
	var roots []*yaml.Node
	sizes := limitChecker{anchored: map[*yaml.Node]treeSize{}}
	for decoder := yaml.NewDecoder(stoppable{bytes.NewReader(text), ctx.Err}); ; {
		var document yaml.Node
		if err := decoder.Decode(&document); errors.Is(err, io.EOF) {
			return roots, nil
		} else if ctx.Err() != nil {
			return nil, ctx.Err()
		} else if err != nil {
			return nil, explain(text, err)
		}
		if _, err := sizes.measure(&document, 0); err != nil {
			return nil, err
		}
		if len(document.Content) > 0 && document.Content[0].Tag != "!!null" {
			roots = append(roots, document.Content[0])
		}
	}
}

// stoppable is a reader that fails once stopped returns an error.
type stoppable struct {
	io.Reader
	stopped func() error
}

func (s stoppable) Read(p []byte) (int, error) {
	if err := s.stopped(); err != nil {
		return 0, err
	}
	return s.Reader.Read(p)
}

// MostValues returns an upper bound on the number of values, so that a file can be
// refused before it is parsed.
func MostValues(text []byte) (count int) {
	for _, mark := range [...]string{",", ":", "[", "{", "- ", "-\n", "? ", "?\n"} {
		count += bytes.Count(text, []byte(mark))
	}
	return count
}

// Follow returns the node that an alias stands for, and any other node as it is.
func Follow(n *yaml.Node) *yaml.Node {
	if n.Kind == yaml.AliasNode {
		return n.Alias
	}
	return n
}

// Pairs yields a mapping's keys and values, with aliases followed and "<<" keys
// merged in. A key that the mapping itself repeats is yielded again.
func Pairs(mapping *yaml.Node) iter.Seq2[*yaml.Node, *yaml.Node] {
	return func(yield func(key, value *yaml.Node) bool) {
		content := applyMergeKeys(mapping)
		for i := 0; i+1 < len(content) && yield(Follow(content[i]), Follow(content[i+1])); {
			i += 2
		}
	}
}

func applyMergeKeys(mapping *yaml.Node) []*yaml.Node {
	var sources []*yaml.Node
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		sources = append(sources, mergeSources(mapping.Content[i], mapping.Content[i+1])...)
	}
	if sources == nil {
		return mapping.Content
	}
	var content []*yaml.Node
	seen := map[string]bool{}
	for i := 0; i+1 < len(mapping.Content); i += 2 {
		if key, value := mapping.Content[i], mapping.Content[i+1]; mergeSources(key, value) == nil {
			seen[Follow(key).Value] = true
			content = append(content, key, value)
		}
	}
	for _, source := range sources {
		for key, value := range Pairs(source) {
			if !seen[key.Value] {
				seen[key.Value] = true
				content = append(content, key, value)
			}
		}
	}
	return content
}

// mergeSources returns the mappings that a pair merges in, or nil for a plain pair.
func mergeSources(key, value *yaml.Node) []*yaml.Node {
	if key.Tag != "!!merge" {
		return nil
	}
	items := []*yaml.Node{value}
	if value = Follow(value); value.Kind == yaml.SequenceNode {
		items = value.Content
	}
	var sources []*yaml.Node
	for _, item := range items {
		if item = Follow(item); item.Kind != yaml.MappingNode {
			return nil
		}
		sources = append(sources, item)
	}
	return sources
}
