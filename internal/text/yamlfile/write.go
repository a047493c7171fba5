package yamlfile

import (
	"bytes"
	"context"
	"errors"
	"regexp"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/parallel"
)

// chunkSize is about how many values are encoded at a time. The encoder buffers every
// event of a document, so encoding a large one whole costs several times as much as in
// chunks.
const chunkSize = 500

// plainChunkSize is how many plain texts are worth a chunk of their own.
const plainChunkSize = 40

// Write encodes a mapping, indented by two spaces. It stops with the context's error when that ends.
func Write(ctx context.Context, mapping *yaml.Node) ([]byte, error) {
	chunks := split(nil, mapping)
	texts, errs := make([][]byte, len(chunks)), make([]error, len(chunks))
	parallel.Each(len(chunks), func(i int) {
		if ctx.Err() != nil {
			return
		}
		if allPlain(chunks[i].keys) && allPlain(chunks[i].entries.Content) {
			texts[i] = chunks[i].writePlain()
		} else {
			texts[i], errs[i] = encode(chunks[i].tree())
		}
		// Each chunk starts with a line for each enclosing key. Drop those that the previous
		// chunk has written.
		for depth := 0; i > 0 && depth < min(len(chunks[i].keys), len(chunks[i-1].keys)) && chunks[i].keys[depth] == chunks[i-1].keys[depth]; depth++ {
			_, texts[i], _ = bytes.Cut(texts[i], []byte("\n"))
		}
	})
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return slices.Concat(texts...), errors.Join(errs...)
}

func encode(n *yaml.Node) ([]byte, error) {
	var out bytes.Buffer
	encoder := yaml.NewEncoder(&out)
	encoder.SetIndent(2)
	err := errors.Join(encoder.Encode(n), encoder.Close())
	return out.Bytes(), err
}

// chunk is some adjacent entries of a collection, with the keys that lead to it.
type chunk struct {
	keys    []*yaml.Node
	entries *yaml.Node
}

func (p chunk) tree() *yaml.Node {
	n := p.entries
	for _, key := range slices.Backward(p.keys) {
		n = &yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{key, n}}
	}
	return n
}

// oneLineKey matches keys that the encoder never writes in the long form, after "?".
var oneLineKey = regexp.MustCompile(`^[ -~]{1,100}$`)

func split(keys []*yaml.Node, n *yaml.Node) (chunks []chunk) {
	step := 1
	if n.Kind == yaml.MappingNode {
		step = 2
	}
	start, size := 0, 0
	flush := func(end int) {
		if end > start {
			chunks = append(chunks, chunk{keys, &yaml.Node{Kind: n.Kind, Content: n.Content[start:end]}})
		}
		start, size = end, 0
	}
	for i := 0; i < len(n.Content); i += step {
		key, value := n.Content[i], n.Content[i+step-1]
		values := countNodes(value)
		apart := values > chunkSize || values > plainChunkSize && allPlain(value.Content)
		if step == 2 && apart && value.Style != yaml.FlowStyle && oneLineKey.MatchString(key.Value) {
			flush(i)
			chunks, start = append(chunks, split(append(slices.Clip(keys), key), value)...), i+step
		} else if size += values; size > chunkSize {
			flush(i + step)
		}
	}
	flush(len(n.Content))
	return chunks
}

func countNodes(n *yaml.Node) int {
	total := 1
	for _, child := range n.Content {
		total += countNodes(child)
	}
	return total
}
