package java

import (
	"slices"
	"strings"
)

// Throughout the package, a set of names is written as one string with spaces between them.

// isAmong reports whether a name is one of the space-separated names.
func isAmong(name, names string) bool {
	if !strings.Contains(names, name) {
		return false
	}
	for other := range strings.FieldsSeq(names) {
		if other == name {
			return true
		}
	}
	return false
}

// hasWord reports whether one of the words of a name is among some space-separated ones.
func hasWord(parts []string, among string) bool {
	return slices.ContainsFunc(parts, func(word string) bool { return isAmong(word, among) })
}

// commaSeparated returns the items of some lists such as "a, b", trimmed and without the empty ones.
func commaSeparated(texts ...string) (items []string) {
	for item := range strings.SplitSeq(strings.Join(texts, ","), ",") {
		if item = strings.TrimSpace(item); item != "" {
			items = append(items, item)
		}
	}
	return items
}

// those returns the items that pass a test.
func those[T any](items []T, test func(T) bool) (passing []T) {
	for _, item := range items {
		if test(item) {
			passing = append(passing, item)
		}
	}
	return passing
}

// preferring returns the items that pass a test or, if none does, all.
func preferring[T any](items []T, test func(T) bool) []T {
	if passing := those(items, test); passing != nil {
		return passing
	}
	return items
}
