package project

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"path"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// Entry is a key with its value. The keys of a YAML file are joined with dots, and those
// of a list end in an index, as in "a.b[0]".
type Entry struct {
	Key, Value string
	Section    string // of an INI file
	At         model.Position
}

// Documents returns the entries of each document of a YAML, properties or INI file. A
// YAML file ends at its first [Fault].
func Documents(f source.File) [][]Entry {
	switch path.Ext(f.Name) {
	case ".properties":
		return [][]Entry{properties(f)}
	case ".ini":
		return [][]Entry{Lines(string(f.Data), f.At(1))}
	}
	documents, _ := readYAML(f)
	return documents
}

func readYAML(f source.File) (documents [][]Entry, err error) {
	// Maven's @name@ is not YAML until the build replaces it.
	decoder := yaml.NewDecoder(bytes.NewReader(mavenProperty.ReplaceAll(f.Data, []byte("${1}$${$2}"))))
	r := &flattener{file: f}
	for r.aliased <= maxAliased {
		var root yaml.Node
		if err := decoder.Decode(&root); errors.Is(err, io.EOF) {
			return documents, nil
		} else if err != nil {
			return documents, errors.New(strings.TrimPrefix(err.Error(), "yaml: "))
		}
		r.entries = nil
		r.flatten("", &root, 0)
		documents = append(documents, r.entries)
	}
	return documents, errors.New("its aliases stand for too many values")
}

// maxAliased bounds what aliases add to a file, since they can multiply.
const maxAliased = 100_000

type flattener struct {
	file    source.File
	entries []Entry
	aliased int
}

// flatten adds the entries of a node, which lies within some aliases.
func (r *flattener) flatten(key string, n *yaml.Node, aliases int) {
	if r.aliased += aliases; r.aliased > maxAliased {
		return
	}
	switch n.Kind {
	case yaml.ScalarNode:
		r.entries = append(r.entries, Entry{Key: key, Value: n.Value, At: r.file.At(n.Line)})
	case yaml.AliasNode:
		r.flatten(key, n.Alias, aliases+1)
	case yaml.MappingNode:
		r.flattenMapping(key, n, aliases, map[string]bool{})
	case yaml.SequenceNode:
		if len(n.Content) == 0 { // it still replaces a list of the same key elsewhere
			r.entries = append(r.entries, Entry{Key: key, At: r.file.At(n.Line)})
		}
		for i, item := range n.Content {
			r.flatten(key+"["+strconv.Itoa(i)+"]", item, aliases)
		}
	case yaml.DocumentNode:
		for _, item := range n.Content {
			r.flatten(key, item, aliases)
		}
	}
}

// flattenMapping adds a mapping's own keys but those that are taken, and then those that it merges in with "<<".
func (r *flattener) flattenMapping(key string, n *yaml.Node, aliases int, taken map[string]bool) {
	var own []string
	var merged []*yaml.Node
	for i := 0; i+1 < len(n.Content); i += 2 {
		switch name, value := n.Content[i], n.Content[i+1]; {
		case name.Tag == "!!merge" && value.Kind == yaml.SequenceNode:
			merged = append(merged, value.Content...)
		case name.Tag == "!!merge":
			merged = append(merged, value)
		case !taken[name.Value]:
			own = append(own, name.Value)
			r.flatten(strings.TrimPrefix(key+"."+name.Value, "."), value, aliases)
		}
	}
	for _, name := range own {
		taken[name] = true
	}
	for _, other := range merged {
		if other = cmp.Or(other.Alias, other); other.Kind == yaml.MappingNode && r.aliased <= maxAliased {
			r.aliased += aliases + len(other.Content)
			r.flattenMapping(key, other, aliases+1, taken)
		}
	}
}

// Lines reads text of "key = value" lines, which starts at some position.
func Lines(text string, at model.Position) (entries []Entry) {
	lines, section, first := strings.Split(text, "\n"), "", at.Line
	for i := 0; i < len(lines); i++ {
		at.Line = first + i
		line := strings.TrimSpace(lines[i])
		if line == "" || strings.ContainsRune("#!;", rune(line[0])) {
			continue
		}
		var whole strings.Builder
		for strings.HasSuffix(line, `\`) && i+1 < len(lines) {
			whole.WriteString(line[:len(line)-1])
			i++
			line = strings.TrimSpace(lines[i])
		}
		line = whole.String() + line
		if strings.HasPrefix(line, "[") && strings.HasSuffix(line, "]") {
			section = strings.Trim(line, "[]")
		} else if end := strings.IndexAny(line, "=:"); end > 0 {
			entries = append(entries, Entry{Key: strings.TrimSpace(line[:end]), Value: strings.TrimSpace(line[end+1:]), Section: section, At: at})
		}
	}
	return entries
}
