package urlpath

import "strings"

const anySegments = "**"

// Segments is a path split for comparing it with others. A parameter counts as any
// one segment, whatever its regular expression, and nothing after a ** counts.
type Segments []string

// Split returns the segments of a path.
func Split(path string) Segments {
	if strings.HasSuffix(path, "/*") {
		path += "*"
	}
	return strings.Split(Shape(path), "/")
}

// Covers reports whether s matches all that other does.
func (s Segments) Covers(other Segments) bool {
	for i, own := range s {
		if own == anySegments {
			return true
		} else if i == len(other) || other[i] == anySegments || !segmentCovers(own, other[i]) {
			return false
		}
	}
	return len(s) == len(other)
}

// Overlaps reports whether some path may match both.
func (s Segments) Overlaps(other Segments) bool {
	if len(s) < len(other) {
		s, other = other, s
	}
	for i, own := range s {
		switch {
		case own == anySegments || i < len(other) && other[i] == anySegments:
			return true
		case i == len(other):
			return false
		case strings.Contains(own, "*") && strings.Contains(other[i], "*"):
		case !segmentCovers(own, other[i]) && !segmentCovers(other[i], own):
			return false
		}
	}
	return true
}

// segmentCovers goes by the text before a segment's first wildcard, and after its last.
func segmentCovers(wide, narrow string) bool {
	first, last := strings.Index(wide, "*"), strings.LastIndex(wide, "*")
	if first < 0 {
		return wide == narrow
	}
	rest, starts := strings.CutPrefix(narrow, wide[:first])
	return starts && rest != "" && strings.HasSuffix(rest, wide[last+1:])
}
