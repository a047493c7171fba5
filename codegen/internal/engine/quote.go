package engine

import (
	"strings"
	"unicode"
)

// Quote puts text in double quotes, with a backslash before each quote and backslash.
// A character that cannot be printed is written as escape returns it.
func Quote(text string, escape func(rune) string) string {
	var b strings.Builder
	b.Grow(len(text) + len(`""`))
	b.WriteByte('"')
	for _, c := range text {
		switch {
		case c == '"' || c == '\\':
			b.WriteByte('\\')
			b.WriteRune(c)
		case unicode.IsPrint(c) && c != unicode.ReplacementChar:
			b.WriteRune(c)
		default:
			b.WriteString(escape(c))
		}
	}
	b.WriteByte('"')
	return b.String()
}
