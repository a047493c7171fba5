package golang

import (
	"bytes"
	"fmt"
	"go/format"
)

// Formatting takes most of an export's time. So the declarations that grow with roles times
// types are put together from pieces that are formatted already, and gofmt does not see them.
const (
	fence   = "\x00"         // around such a part; Go source cannot hold it
	standIn = "\nfunc _()\n" // for one, while the rest is formatted
)

// formatted marks whole declarations, each after a blank line, as being just as gofmt leaves
// them. They are not searched for packages to import.
func formatted(declarations string) string {
	if declarations == "" {
		return ""
	}
	return fence + declarations + fence
}

// cutFormatted returns source with a stand-in for each formatted part, and the parts.
func cutFormatted(source []byte) (rest []byte, parts [][]byte) {
	var others [][]byte
	for i, piece := range bytes.Split(source, []byte(fence)) {
		if i%2 == 0 {
			others = append(others, piece)
		} else {
			parts = append(parts, piece)
		}
	}
	return bytes.Join(others, []byte(standIn)), parts
}

// formatAround formats source, and puts the parts back in place of their stand-ins.
func formatAround(source []byte, parts [][]byte) ([]byte, error) {
	source, err := format.Source(source)
	if err != nil || len(parts) == 0 {
		return source, err
	}
	others := bytes.Split(source, []byte(standIn))
	if len(others) != len(parts)+1 {
		return nil, fmt.Errorf("found %d places for %d formatted parts", len(others)-1, len(parts))
	}
	pieces := others[:1:1]
	for i, part := range parts {
		pieces = append(pieces, part, others[i+1])
	}
	return bytes.Join(pieces, nil), nil
}
