// Package nearest suggests the known name that a misspelt one was meant to be.
package nearest

import (
	"fmt"
	"iter"
	"strings"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/unicode/norm"
)

// maxNameLength bounds the quadratic comparison of two names.
const maxNameLength = 256

// Name returns the known name nearest to name, ignoring letter case, or "" if
// none is near. Of equally near names it returns the first.
func Name(name string, known iter.Seq[string]) string {
	if len(name) > maxNameLength {
		return ""
	}
	folded := strings.ToLower(name)
	best, limit := "", max(2, len(name)/2)
	for candidate := range known {
		if gap := len(candidate) - len(name); gap > limit || -gap > limit {
			continue
		}
		if distance := levenshtein.ComputeDistance(folded, strings.ToLower(candidate)); distance <= limit {
			best, limit = candidate, distance-1
		}
	}
	return best
}

// Hint returns `; did you mean "Name"?`, to end a message, or "" if no name is near.
func Hint(name string, known iter.Seq[string]) string {
	switch near := Name(name, known); {
	case near == "":
		return ""
	case near != name && norm.NFC.String(near) == norm.NFC.String(name):
		return fmt.Sprintf("; did you mean %q, whose accents are encoded in another way?", near)
	default:
		return fmt.Sprintf("; did you mean %q?", near)
	}
}
