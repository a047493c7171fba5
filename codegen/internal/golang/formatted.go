package golang

import (
	"bytes"
	"fmt"
	"go/format"
)

// Formatting takes most of an export's time, so gofmt does not see the most numerous declarations.
// A template puts {{fence}} before and after whole declarations, each after a blank line, that are
// just as gofmt would leave them. Those are not searched for packages to import.
const (
	fence   = "\x00"         // Go source cannot hold it
	standIn = "\nfunc _()\n" // for a fenced part, while the rest is formatted
)

// cutFormatted returns source with a stand-in for each fenced part, and the parts, each in pieces.
func cutFormatted(source []byte) (rest []byte, parts [][][]byte) {
	for i, piece := range bytes.Split(source, []byte(fence)) {
		switch {
		case i%2 == 0:
			rest = append(rest, piece...)
		case len(piece) == 0:
		case bytes.HasSuffix(rest, []byte(standIn)): // parts that touch share one
			parts[len(parts)-1] = append(parts[len(parts)-1], piece)
		default:
			rest, parts = append(rest, standIn...), append(parts, [][]byte{piece})
		}
	}
	return rest, parts
}

// formatAround formats source, and puts the parts back in place of their stand-ins.
func formatAround(source []byte, parts [][][]byte) ([]byte, error) {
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
		pieces = append(append(pieces, part...), others[i+1])
	}
	return bytes.Join(pieces, nil), nil
}
