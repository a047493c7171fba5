package project

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/rolewright/rolewright/internal/importer/source"
)

var (
	// A key ends at the first space, "=" or ":" that has no backslash before it.
	propertyLine    = regexp.MustCompile(`^((?:\\.|[^\\=:\s])+)\s*[=:]?\s*(.*)`)
	propertyEscape  = regexp.MustCompile(`(?:\\u[[:xdigit:]]{4})+|\\.?`)
	escapedControls = strings.NewReplacer(`\t`, "\t", `\n`, "\n", `\r`, "\r", `\f`, "\f", `\\`, `\`, `\`, "")
)

// properties reads a file as java.util.Properties does, but trims the ends of values.
func properties(f source.File) (entries []Entry) {
	lines := strings.Split(string(f.Data), "\n")
	for i := 0; i < len(lines); i++ {
		at, line := f.At(i+1), strings.TrimSpace(lines[i])
		if strings.HasPrefix(line, "#") || strings.HasPrefix(line, "!") {
			continue
		}
		var whole strings.Builder
		for ; continues(line) && i+1 < len(lines); i++ {
			whole.WriteString(line[:len(line)-1])
			line = strings.TrimSpace(lines[i+1])
		}
		if match := propertyLine.FindStringSubmatch(whole.String() + line); match != nil {
			entries = append(entries, Entry{Key: unescape(match[1]), Value: unescape(match[2]), At: at})
		}
	}
	return entries
}

// continues reports whether a line ends in a backslash that is not itself escaped.
func continues(line string) bool { return (len(line)-len(strings.TrimRight(line, `\`)))%2 == 1 }

func unescape(text string) string {
	return propertyEscape.ReplaceAllStringFunc(text, func(escape string) string {
		if len(escape) < len(`\u0000`) {
			return escapedControls.Replace(escape)
		}
		var units []uint16
		for _, digits := range strings.Split(escape, `\u`)[1:] {
			unit, _ := strconv.ParseUint(digits, 16, 16) // the pattern has checked them
			units = append(units, uint16(unit))
		}
		return string(utf16.Decode(units))
	})
}
