package project

import (
	"bytes"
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
// YAML file ends at its first fault.
func Documents(f source.File) (documents [][]Entry) {
	if ext := path.Ext(f.Name); ext == ".properties" || ext == ".ini" {
		return [][]Entry{Lines(string(f.Data), f.At(1))}
	}
	// Maven's @name@ is not YAML until the build replaces it.
	decoder := yaml.NewDecoder(bytes.NewReader(mavenProperty.ReplaceAll(f.Data, []byte("${1}$${$2}"))))
	for {
		var root yaml.Node
		if decoder.Decode(&root) != nil {
			return documents
		}
		documents = append(documents, flatten(nil, f, "", &root))
	}
}

func flatten(entries []Entry, f source.File, key string, n *yaml.Node) []Entry {
	switch n.Kind {
	case yaml.ScalarNode:
		return append(entries, Entry{Key: key, Value: n.Value, At: f.At(n.Line)})
	case yaml.AliasNode:
		if n.Alias.Kind == yaml.ScalarNode { // others could multiply without bound
			return flatten(entries, f, key, n.Alias)
		}
	case yaml.MappingNode:
		for i := 0; i+1 < len(n.Content); i += 2 {
			entries = flatten(entries, f, strings.TrimPrefix(key+"."+n.Content[i].Value, "."), n.Content[i+1])
		}
	case yaml.SequenceNode:
		if len(n.Content) == 0 { // it still replaces a list of the same key elsewhere
			return append(entries, Entry{Key: key, At: f.At(n.Line)})
		}
		for i, item := range n.Content {
			entries = flatten(entries, f, key+"["+strconv.Itoa(i)+"]", item)
		}
	case yaml.DocumentNode:
		for _, item := range n.Content {
			entries = flatten(entries, f, key, item)
		}
	}
	return entries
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
