package model

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/internal/text/yamlfile"
)

// flowWidth is the length up to which a part is written on one line.
const flowWidth = 90

// Marshal writes a design as YAML. Equal designs give equal bytes, and [Parse]
// reads them back as an equal design. Comments of the original file are not kept.
//
// The file has the oldest format version that has all the keys in use, so that an
// older release reads it if it can, and otherwise says to upgrade.
func Marshal(d *Design) ([]byte, error) { return MarshalContext(context.Background(), d) }

// MarshalContext is [Marshal], and stops with the context's error when that ends.
func MarshalContext(ctx context.Context, d *Design) (_ []byte, err error) {
	defer stop.Catch(&err)
	var out bytes.Buffer
	sections := encodeObject(ctx, reflect.ValueOf(versioned(d)).Elem()).Content
	for i := 0; i < len(sections); i += 2 {
		if section := sections[i+1]; section.Kind != yaml.ScalarNode {
			section.Style = 0
			out.WriteByte('\n')
		}
		if err := writeSection(ctx, &out, sections[i], sections[i+1]); err != nil {
			return nil, fmt.Errorf("write %s: %w", sections[i].Value, err)
		}
	}
	return out.Bytes(), nil
}

// writeSection writes a long section a piece at a time, as the encoder holds many times what it is given.
func writeSection(ctx context.Context, out *bytes.Buffer, key, section *yaml.Node) error {
	const piece = 512 // even, so that keys stay with their values
	for start := 0; start == 0 || start < len(section.Content); start += piece {
		part := *section
		part.Content = section.Content[start:min(start+piece, len(section.Content))]
		text, err := yamlfile.Write(ctx, &yaml.Node{Kind: yaml.MappingNode, Content: []*yaml.Node{key, &part}})
		if err != nil {
			return err
		} else if start > 0 {
			_, text, _ = bytes.Cut(text, []byte("\n"))
		}
		out.Write(text)
	}
	return nil
}

// newestVersion is the newest version of the file format that this release reads.
var newestVersion = schema.For[Design]().Newest()

// versioned returns a shallow copy with the version that the design is written in.
// A version that is none of ours stays, so that the file is refused as the design is.
func versioned(d *Design) *Design {
	written := *d
	if d.Version >= FormatVersion && d.Version <= newestVersion {
		written.Version = schema.Version(d)
	}
	return &written
}

func encodeObject(ctx context.Context, v reflect.Value) *yaml.Node {
	stop.If(ctx)
	s := schema.Of(v.Type())
	var content []*yaml.Node
	for _, field := range s.Fields {
		if value := field.In(v); !field.Empty(value) {
			if field.Bare && value.Len() == 1 {
				value = value.Index(0)
			}
			content = append(content, encodeText(field.Key), encodeValue(ctx, value))
		}
	}
	switch {
	case s.Short != nil && len(content) == 2 && content[0].Value == s.Short.Key:
		return content[1]
	case s.Short != nil && len(content) == 0 && v.Field(s.Short.Index).Kind() == reflect.Slice:
		return collection(yaml.SequenceNode, nil, false)
	}
	return collection(yaml.MappingNode, content, s.Block)
}

func encodeValue(ctx context.Context, v reflect.Value) *yaml.Node {
	var content []*yaml.Node
	switch v.Kind() {
	case reflect.String:
		return encodeText(v.String())
	case reflect.Bool:
		return &yaml.Node{Kind: yaml.ScalarNode, Value: strconv.FormatBool(v.Bool())}
	case reflect.Int:
		return &yaml.Node{Kind: yaml.ScalarNode, Value: strconv.FormatInt(v.Int(), 10)}
	case reflect.Pointer:
		return encodeValue(ctx, v.Elem())
	case reflect.Struct:
		return encodeObject(ctx, v)
	case reflect.Map:
		texts := v.Interface().(map[string]string)
		for _, key := range slices.Sorted(maps.Keys(texts)) {
			content = append(content, encodeText(key), encodeText(texts[key]))
		}
		return collection(yaml.MappingNode, content, false)
	}
	element := v.Type().Elem()
	kind, parts := yaml.SequenceNode, element.Kind() == reflect.Pointer
	block := parts
	if parts && schema.Of(element).Name != nil {
		kind, block = yaml.MappingNode, schema.Of(element).Short == nil
	}
	for i := range v.Len() {
		if kind == yaml.MappingNode {
			content = append(content, encodeText(schema.Of(element).NameOf(v.Index(i))))
		}
		content = append(content, encodeValue(ctx, v.Index(i)))
	}
	return collection(kind, content, block)
}

// collection puts content on one line, if it is short and none of it needs a block.
func collection(kind yaml.Kind, content []*yaml.Node, block bool) *yaml.Node {
	n := &yaml.Node{Kind: kind, Content: content, Style: yaml.FlowStyle}
	if len(content) > 0 && (block || width(n) > flowWidth) {
		n.Style = 0
	}
	return n
}

func width(n *yaml.Node) int {
	if n.Kind != yaml.ScalarNode && n.Style != yaml.FlowStyle {
		return flowWidth + 1
	}
	total := len(n.Value) + 2
	for _, child := range n.Content {
		total += width(child)
	}
	return total
}

// otherMeanings are plain words that some YAML readers do not take for text.
var otherMeanings = []string{"y", "n", "yes", "no", "on", "off", "<<", "="}

func encodeText(text string) *yaml.Node {
	n := &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text}
	if strings.ContainsAny(text, "\n\u2028\u2029\u0085") || len(text) <= 3 && slices.Contains(otherMeanings, strings.ToLower(text)) {
		n.Style = yaml.DoubleQuotedStyle
	}
	return n
}
