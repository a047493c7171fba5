package yamlfile

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"
)

func randomTree(random *rand.Rand, kind yaml.Kind, depth int) *yaml.Node {
	text := func(i int) *yaml.Node {
		prefixes := []string{"a", "b: c", "größe", "- ", "#", strings.Repeat("long", 40)}
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: fmt.Sprint(prefixes[random.IntN(len(prefixes))], i)}
	}
	n := &yaml.Node{Kind: kind}
	if depth < 3 && random.IntN(8) == 0 {
		n.Style = yaml.FlowStyle
	}
	for i := range 1 + random.IntN([]int{900, 12, 6, 4}[depth]) {
		if kind == yaml.MappingNode {
			n.Content = append(n.Content, text(i))
		}
		if depth == 0 || random.IntN(3) == 0 {
			n.Content = append(n.Content, text(i))
		} else {
			n.Content = append(n.Content, randomTree(random, []yaml.Kind{yaml.MappingNode, yaml.MappingNode, yaml.SequenceNode}[random.IntN(3)], depth-1))
		}
	}
	return n
}

func TestWritingInPiecesEqualsWritingTheWhole(t *testing.T) {
	most := 0
	for seed := range uint64(12) {
		tree := randomTree(rand.New(rand.NewPCG(seed, 1)), yaml.MappingNode, 3)
		most = max(most, len(split(nil, tree)))
		got, err := Write(t.Context(), tree)
		want, wholeErr := encode(tree)
		if err != nil || wholeErr != nil || !bytes.Equal(got, want) {
			t.Errorf("seed %d: %d bytes (%v), want %d (%v)", seed, len(got), err, len(want), wholeErr)
		}
	}
	if most < 10 {
		t.Errorf("no tree had more than %d pieces", most)
	}
}

func TestPlainTextsAreWrittenAsTheEncoderWould(t *testing.T) {
	text := func(value string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: value} }
	mapping := func(content ...*yaml.Node) *yaml.Node { return &yaml.Node{Kind: yaml.MappingNode, Content: content} }
	values := []string{"", "True", "NULL", "false", "yes", "nan", "_1", "_1.5", "a.go:12", "pkg/v2.T.M$1", strings.Repeat("k", 128), strings.Repeat("k", 129)}
	for b := range rune(256) {
		values = append(values, string(b), "a"+string(b), "a"+string(b)+"1", string(b)+"a")
	}
	for _, value := range values {
		var many []*yaml.Node
		for range plainChunkSize + 2 {
			many = append(many, text(value))
		}
		tree := mapping(text("list"), &yaml.Node{Kind: yaml.SequenceNode, Content: many}, text("map"), mapping(many...))
		if value == "a.go:12" {
			if tree = mapping(text("outer"), mapping(slices.Repeat([]*yaml.Node{text("one"), tree, text("two"), text("x y"), text("three"), mapping(slices.Repeat(many, 20)...)}, 2)...)); !allPlain(many) {
				t.Errorf("%q should be plain", value)
			}
		}
		got, err := Write(t.Context(), tree)
		if want, _ := encode(tree); err != nil || !bytes.Equal(got, want) {
			t.Errorf("%q: got %.80q (%v), want %.80q", value, got, err, want)
		}
	}
}
