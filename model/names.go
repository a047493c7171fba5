package model

import (
	"fmt"
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/rolewright/rolewright/internal/design/schema"
	"github.com/rolewright/rolewright/internal/text/distinct"
)

// MaxNameLength is the length in bytes of the longest name.
const MaxNameLength = 4096

// nameError says what is wrong with a name, or returns nil.
func nameError(name string, taken bool) error {
	var message string
	switch {
	case name == "":
		message = "a name cannot be empty"
	case len(name) > MaxNameLength:
		message = fmt.Sprintf("the name %.40q… is longer than the limit of %d bytes", name, MaxNameLength)
	case taken:
		return &schema.NameError{Name: name, Taken: true, Message: fmt.Sprintf("the name %q is already taken", name)}
	case !utf8.ValidString(name):
		message = fmt.Sprintf("the name %q is not Unicode text", name)
	case strings.ContainsFunc(name, unicode.IsControl):
		message = fmt.Sprintf("the name %q holds a control character", name)
	default:
		return nil
	}
	return &schema.NameError{Name: name, Message: message}
}

// indexNames checks the names of some parts, and maps each to its position.
func indexNames[ID ~int | ~int32, T Part](c *checker, list Path, parts []T) map[string]ID {
	ids := make(map[string]ID, len(parts))
	for i, part := range parts {
		c.step()
		name, before := NameOf(part), len(ids)
		ids[name] = ID(i)
		if err := nameError(name, len(ids) == before); err != nil {
			c.report(list.To(name), err)
		}
	}
	return ids
}

// lookUp resolves the list of names at section › owner › key, and drops repeats.
func lookUp[ID comparable](c *checker, names []string, ids map[string]ID, kind schema.Kind, known iter.Seq[string], section, owner, key string) []ID {
	if len(names) == 0 {
		return nil
	}
	found := make([]ID, 0, len(names))
	for i, name := range names {
		if id, ok := ids[name]; ok {
			found = append(found, id)
		} else {
			c.report(Path{section, owner}.Item(key, i), c.unknown(kind, name, known))
		}
	}
	return distinct.InPlace(found)
}
