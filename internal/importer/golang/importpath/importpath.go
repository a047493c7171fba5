// Package importpath says what can be told of a Go package from its import path alone,
// which is all that an import has of a library that is absent.
package importpath

import (
	"path"
	"regexp"
	"strings"
)

// IsStandard reports whether a path has the form of one in the standard library: its first
// element has no dot. The empty path is none.
func IsStandard(importPath string) bool {
	first, _, _ := strings.Cut(importPath, "/")
	return importPath != "" && !strings.Contains(first, ".")
}

var versionSuffix = regexp.MustCompile(`[/.]v\d+$`)

// WithoutVersion returns a path without the major version that it may end in.
func WithoutVersion(importPath string) string { return versionSuffix.ReplaceAllString(importPath, "") }

// Name returns the name that a package has by convention: "echo" for ".../echo/v4", "yaml"
// for ".../yaml.v3" and "redis" for ".../go-redis".
func Name(importPath string) string {
	name := path.Base(WithoutVersion(importPath))
	for _, suffix := range [...]string{"-go", ".go", "-golang"} {
		name = strings.TrimSuffix(name, suffix)
	}
	return strings.ReplaceAll(strings.TrimPrefix(name, "go-"), "-", "")
}
