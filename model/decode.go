package model

import (
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/text/yamlfile"
)

// decoder fills a design from a YAML tree. It takes scalars as they are written,
// so that names such as no, null and 007 stay text.
type decoder struct {
	checker
	file  string
	json  bool            // null means "nothing", and cannot be a name
	lines func() []string // of the file

	// The line last looked into. One line may hold all of a design's conditions.
	lineNumber int
	line       []rune
}

func (d *decoder) failAt(n *yaml.Node, format string, args ...any) {
	d.problems = append(d.problems, Problem{Position: Position{d.file, n.Line, n.Column}, Message: fmt.Sprintf(format, args...)})
}

func (d *decoder) expected(n *yaml.Node, what string) {
	found := map[yaml.Kind]string{yaml.MappingNode: "keys with values", yaml.SequenceNode: "a list"}[n.Kind]
	if found == "" {
		found = fmt.Sprintf("%.60q", n.Value)
	}
	d.failAt(n, "expected %s, found %s", what, found)
}

func isNull(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Tag == "!!null" }

// absent reports whether n stands for no text, where text is expected.
func (d *decoder) absent(n *yaml.Node) bool {
	return isNull(n) && (d.json || n.Value == "" || n.Value == "~")
}

func (d *decoder) object(n *yaml.Node, v reflect.Value) {
	d.step()
	s := schema.Of(v.Type())
	switch {
	case n.Kind == yaml.MappingNode:
		var seen uint64
		for key, value := range yamlfile.Pairs(n) {
			field := fieldOf(s, key.Value)
			switch {
			case field == nil:
				d.unknownKey(key, s)
			case seen&(1<<field.Index) != 0:
				d.failAt(key, "duplicate key %q", key.Value)
			default:
				seen |= 1 << field.Index
				d.value(value, v.Field(field.Index), field)
			}
		}
	case s.Short != nil:
		d.value(n, v.Field(s.Short.Index), s.Short)
	case !isNull(n):
		d.expected(n, "keys such as "+strings.Join(s.Keys(), ", "))
	}
}

// fieldOf returns the field for a key as a file spells it, or nil. A part's name
// stands before the part, and is no key within it.
func fieldOf(s *schema.Struct, key string) *schema.Field {
	f := s.Field(key)
	if f == nil {
		f = s.Field(foldKey(key))
	}
	if f == s.Name {
		return nil
	}
	return f
}

// foldKey makes "Equivalent-To" and "equivalent_to" the same key.
func foldKey(key string) string {
	return keySeparators.Replace(strings.ToLower(strings.TrimSpace(key)))
}

var keySeparators = strings.NewReplacer("-", "_", " ", "_")

func (d *decoder) unknownKey(key *yaml.Node, s *schema.Struct) {
	hint := d.hint(key.Value, slices.Values(s.Keys()))
	if hint == "" {
		hint = "; the keys here are " + strings.Join(s.Keys(), ", ")
	}
	d.failAt(key, "unknown key %q%s", key.Value, hint)
}

func (d *decoder) value(n *yaml.Node, v reflect.Value, field *schema.Field) {
	if field.Ref == schema.Condition && d.startsWithTag(n) {
		d.failAt(n, "put this condition in quotes: YAML takes a ! at its start for a tag, and drops it")
		return
	}
	if d.absent(n) {
		return
	}
	switch v.Kind() {
	case reflect.String:
		text := d.text(n)
		if i := slices.IndexFunc(field.Values, func(s string) bool { return strings.EqualFold(s, text) }); i >= 0 {
			text = field.Values[i]
		}
		v.SetString(text)
	case reflect.Bool:
		v.SetBool(d.flag(n))
	case reflect.Int:
		number, err := strconv.Atoi(strings.TrimSuffix(n.Value, ".0"))
		if err != nil {
			d.expected(n, "a whole number")
			number = 1 // valid wherever a number stands, so that no second problem follows
		}
		v.SetInt(int64(number))
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		d.value(n, v.Elem(), field)
	case reflect.Struct:
		d.object(n, v)
	case reflect.Map:
		v.Set(reflect.ValueOf(d.texts(n)))
	case reflect.Slice:
		d.list(n, v, field)
	}
}

// startsWithTag reports whether a value starts with !. The tree has no trace of a ! alone, so only the file can tell.
func (d *decoder) startsWithTag(n *yaml.Node) bool {
	if n.Style&yaml.TaggedStyle != 0 {
		return n.Tag != "!!str"
	}
	lines := d.lines()
	if n.Style != 0 || n.Line > len(lines) {
		return false
	}
	if d.lineNumber != n.Line {
		d.lineNumber, d.line = n.Line, []rune(lines[n.Line-1])
	}
	return n.Column <= len(d.line) && d.line[n.Column-1] == '!'
}

func (d *decoder) text(n *yaml.Node) string {
	if n.Kind != yaml.ScalarNode {
		d.expected(n, "text")
	}
	return n.Value
}

func (d *decoder) flag(n *yaml.Node) bool {
	switch strings.ToLower(n.Value) {
	case "true", "yes", "on":
		return true
	case "false", "no", "off":
	default:
		d.expected(n, "true or false")
	}
	return false
}

func (d *decoder) texts(n *yaml.Node) (texts map[string]string) {
	for key, value := range d.entries(n) {
		if texts == nil {
			texts = map[string]string{}
		}
		texts[key] = d.text(value)
	}
	return texts
}

// entries yields the names and values of a mapping, and reports repeated names.
func (d *decoder) entries(n *yaml.Node) func(func(string, *yaml.Node) bool) {
	return func(yield func(string, *yaml.Node) bool) {
		if n.Kind != yaml.MappingNode {
			if !isNull(n) && (n.Kind != yaml.SequenceNode || len(n.Content) > 0) {
				d.expected(n, `names with values, as in "name: ..."`)
			}
			return
		}
		lines := make(map[string]int, len(n.Content)/2)
		for key, value := range yamlfile.Pairs(n) {
			if first, repeated := lines[d.text(key)]; repeated {
				d.failAt(key, "duplicate key %q; the first is on line %d", key.Value, first)
			} else if lines[key.Value] = key.Line; !yield(key.Value, value) {
				return
			}
		}
	}
}

func (d *decoder) list(n *yaml.Node, v reflect.Value, field *schema.Field) {
	if field.Named() {
		for name, value := range d.entries(n) {
			part := appendPart(v)
			field.Elem.Name.In(part).SetString(name)
			d.object(value, part)
		}
		return
	}
	items := n.Content
	if n.Kind != yaml.SequenceNode {
		items = []*yaml.Node{n}
	}
	if field.Shape == schema.List {
		for _, item := range items {
			if !isNull(n) {
				d.object(yamlfile.Follow(item), appendPart(v))
			}
		}
	} else if len(items) > 0 || field.KeepEmpty {
		texts := make([]string, len(items))
		for i, item := range items {
			texts[i] = d.text(yamlfile.Follow(item))
		}
		*v.Addr().Interface().(*[]string) = texts
	}
}

// appendPart adds a new struct to a slice of pointers, and returns the struct.
func appendPart(list reflect.Value) reflect.Value {
	part := reflect.New(list.Type().Elem().Elem())
	list.Grow(1)
	list.SetLen(list.Len() + 1)
	list.Index(list.Len() - 1).Set(part)
	return part.Elem()
}
