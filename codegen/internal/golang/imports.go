package golang

import (
	"bytes"
	"fmt"
	"go/scanner"
	"go/token"
	"maps"
	"path"
	"slices"
	"strings"
)

// packages are what templates may use without importing it, by name. A path that
// starts with a slash is within the generated module.
var packages = func() map[string]string {
	byName := map[string]string{}
	for _, p := range strings.Fields(`bytes context crypto/ed25519 crypto/rand crypto/sha256 crypto/tls database/sql embed
		encoding/json errors flag fmt io log log/slog maps net net/http net/url os os/signal path/filepath reflect slices
		strconv strings sync sync/atomic syscall time
		/app /app/internal/objects /client /enforce /enforce/poll /security /shell /wire`) {
		byName[path.Base(p)] = p
	}
	return byName
}()

// withImports gives a Go file the imports that it needs, so that a template need
// not track which of its branches use what. It may have one blank import, on the
// line after the package clause and an empty one.
func withImports(source []byte, module string, local map[string]string, also []string) []byte {
	used, clauseEnd := qualifiers(source)
	for _, name := range also {
		used[name] = true
	}
	var standard, others []string
	for _, name := range slices.Sorted(maps.Keys(used)) {
		if p, ok := local[name]; ok {
			others = append(others, fmt.Sprintf("%q\n", module+"/"+p))
		} else if p, ok := packages[name]; ok && p[0] == '/' {
			others = append(others, fmt.Sprintf("%q\n", module+p))
		} else if ok {
			standard = append(standard, fmt.Sprintf("%q\n", p))
		}
	}
	rest := source[clauseEnd:]
	if after, ok := bytes.CutPrefix(rest, []byte("\n\nimport ")); ok {
		var blank []byte
		if blank, rest, _ = bytes.Cut(after, []byte("\n")); bytes.Contains(blank, []byte(".")) {
			others = append(others, string(blank)+"\n")
		} else {
			standard = append(standard, string(blank)+"\n")
		}
	}
	var block string
	if all := slices.Concat(standard, others); len(all) == 1 {
		block = "\n\nimport " + all[0]
	} else if len(all) > 1 {
		block = "\n\nimport (\n" + strings.Join(standard, "") + "\n" + strings.Join(others, "") + ")\n"
	}
	return slices.Concat(source[:clauseEnd], []byte(block), rest)
}

// qualifiers returns the identifiers that start a selector, and where the
// package clause ends.
func qualifiers(source []byte) (used map[string]bool, clauseEnd int) {
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(source))
	s.Init(file, source, nil, 0)
	used = map[string]bool{}
	last, candidate := token.ILLEGAL, ""
	for {
		position, kind, text := s.Scan()
		switch {
		case kind == token.EOF:
			return used, clauseEnd
		case last == token.PACKAGE:
			clauseEnd = file.Offset(position) + len(text)
		case kind == token.PERIOD && candidate != "":
			used[candidate] = true
		}
		if candidate = ""; kind == token.IDENT && last != token.PERIOD {
			candidate = text
		}
		last = kind
	}
}
