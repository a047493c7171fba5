package golang

import (
	"embed"
	"fmt"
	"io/fs"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"text/template"

	"github.com/rolewright/rolewright/codegen/internal/ident"
)

//go:embed templates
var templateFiles embed.FS

// templates are named by their paths, as "app/class".
var templates = sync.OnceValue(func() *template.Template {
	root := template.New("")
	root.Funcs(template.FuncMap{
		"quote":   ident.Go.Quote,
		"comment": func(text string) string { return breakLines("", ident.Go.Comment(text), 1<<30) },
		"doc":     doc,
		"roles":   roleList,
		"strings": stringList,
		"fence":   func() string { return fence },
		"word":    shellWord,
		"list":    func(items ...any) []any { return items },
		"include": func(name string, data any) (string, error) {
			var b strings.Builder
			err := root.ExecuteTemplate(&b, name, data)
			return b.String(), err
		},
	})
	names, _ := fs.Glob(templateFiles, "templates/*/*.tmpl") // the pattern is well formed
	for _, name := range names {
		text, _ := templateFiles.ReadFile(name) // it was just listed
		template.Must(root.New(strings.TrimSuffix(strings.TrimPrefix(name, "templates/"), ".tmpl")).Parse(string(text)))
	}
	return root
})

// doc writes a doc comment: a sentence of ours, and then the design's description.
func doc(description, format string, args ...any) string {
	const width = 84
	return breakLines("// ", ident.Go.Comment(fmt.Sprintf(format, args...)+" "+description), width)
}

// breakLines wraps text. No line starts with "+build", which Go's tools would
// take for a constraint.
func breakLines(prefix, text string, width int) string {
	var b strings.Builder
	b.WriteString(prefix)
	length := 0
	for word := range strings.FieldsSeq(text) {
		if length > 0 && length+len(word) >= width {
			b.WriteString("\n" + prefix)
			length = 0
		} else if length > 0 {
			b.WriteByte(' ')
		}
		if length == 0 && strings.HasPrefix(word, "+build") {
			word = strconv.Quote(word)
		}
		b.WriteString(word)
		length += len(word) + 1
	}
	return b.String()
}

// roleList writes the constants of some roles, a few on each line, indented as in a method's first statement.
func roleList(qualifier string, roles []*role) string {
	const perLine = 4
	var b strings.Builder
	for i, r := range roles {
		if i > 0 && i%perLine == 0 {
			b.WriteString(",\n\t\t")
		} else if i > 0 {
			b.WriteString(", ")
		}
		b.WriteString(qualifier + "Role" + r.Ident)
	}
	return b.String()
}

// stringList writes a slice of strings: on one line if it is short, and else one on each.
func stringList(texts []string) string {
	const width = 80
	quoted := make([]string, len(texts))
	for i, text := range texts {
		quoted[i] = ident.Go.Quote(text)
	}
	if line := strings.Join(quoted, ", "); len(line) <= width {
		return "[]string{" + line + "}"
	}
	return "[]string{\n" + strings.Join(quoted, ",\n") + ",\n}"
}

var plainWord = regexp.MustCompile(`^[\w.:/-]+$`)

// shellWord quotes text as one word of a command.
func shellWord(text string) string {
	if plainWord.MatchString(text) {
		return text
	}
	return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'"
}
