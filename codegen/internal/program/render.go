package program

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/rolewright/rolewright/codegen/internal/bundle"
	"github.com/rolewright/rolewright/codegen/internal/target"
)

//go:embed readme.tmpl
var shared embed.FS

// Output collects the files of an export. It keeps the first error that it meets.
type Output struct {
	program   *Program
	templates *template.Template
	fragments map[fragment]string
	files     []target.File
	err       error
}

// fragment is a template with its data.
type fragment struct {
	name string
	data any
}

// controlLine matches a line that holds nothing but one control action, such as if, range or once.
var controlLine = regexp.MustCompile(`(?m)^[ \t]*(\{\{(?:if |else|end\}|range |with |define |once |/\*|\$\w+ :?= )[^{}]*\}?\})\n`)

// Output reads a generator's templates/*.tmpl, each of which defines some files
// by name. A line with only a control action on it leaves no line behind.
func (p *Program) Output(templates fs.FS, own template.FuncMap) *Output {
	out := &Output{program: p, fragments: map[fragment]string{}}
	out.templates = template.New("").Funcs(p.functions()).Funcs(own).Funcs(template.FuncMap{"once": out.once})
	out.parse(shared, "*.tmpl")
	out.parse(templates, "templates/*.tmpl")
	return out
}

func (o *Output) parse(fsys fs.FS, pattern string) {
	files, err := fs.Glob(fsys, pattern)
	o.err = cmp.Or(o.err, err)
	for _, file := range files {
		text, err := fs.ReadFile(fsys, file)
		if err == nil {
			_, err = o.templates.New(file).Parse(controlLine.ReplaceAllString(string(text), "$1"))
		}
		o.err = cmp.Or(o.err, err)
	}
}

// once is the template action for a part that many files repeat: it is rendered only the first time.
func (o *Output) once(name string, data any) (string, error) {
	text, known := o.fragments[fragment{name, data}]
	if !known {
		rendered, err := o.program.policy.Execute(o.templates, name, data)
		if err != nil {
			return "", err
		}
		text = string(rendered)
		o.fragments[fragment{name, data}] = text
	}
	return text, nil
}

// Add renders a generated file, under the marker that says so.
func (o *Output) Add(path, name string, data any) {
	o.files = append(o.files, target.File{Path: path, Data: o.render(marker(path), path, name, data)})
}

// AddUser renders a stub for the user to fill in.
func (o *Output) AddUser(path, name string, data any) {
	o.files = append(o.files, target.File{Path: path, Data: o.render(nil, path, name, data), User: true})
}

// Files returns what was added, with the README and, for gea, the bundle.
func (o *Output) Files() ([]target.File, error) {
	p := o.program
	o.Add("README.md", "README", p)
	if o.err != nil {
		return nil, fmt.Errorf("generate %s: %w", p.Target, o.err)
	}
	if !p.Is(target.GEA) {
		return o.files, nil
	}
	data, err := p.bundle()
	return append(o.files, target.File{Path: bundlePath, Data: data}), err
}

const bundlePath = "policy.bundle"

func (p *Program) bundle() ([]byte, error) {
	if !p.policy.Wants(bundlePath) {
		return nil, nil
	}
	if p.Decides {
		return bundle.EncodeWithConditions(p.policy, p.Serial, p.SigningKey)
	}
	return bundle.Encode(p.policy, p.Serial, p.SigningKey), nil
}

func marker(path string) []byte {
	format := "// %s\n\n"
	switch path[strings.LastIndexAny(path, "./")+1:] {
	case "md", "xml":
		format = "<!-- %s -->\n"
	case "ads", "adb", "gpr":
		format = "--  %s\n\n"
	case "Makefile":
		format = "# %s\n\n"
	}
	return fmt.Appendf(nil, format, target.Marker)
}

func (o *Output) render(head []byte, path, name string, data any) []byte {
	var text []byte
	if o.err == nil && o.program.policy.Wants(path) {
		text, o.err = o.program.policy.Execute(o.templates, name, data)
	}
	return appendTrimmed(slices.Grow(head, len(text)+1), text)
}

// appendTrimmed leaves one blank line where there are several, and none at the ends of
// the file or of a block, so that templates need not count what they repeat.
func appendTrimmed(out, text []byte) []byte {
	previous, blank := []byte("{"), false
	for line := range bytes.Lines(text) {
		for len(line) > 0 && (line[len(line)-1] == '\n' || line[len(line)-1] == ' ' || line[len(line)-1] == '\t') {
			line = line[:len(line)-1]
		}
		if len(line) == 0 {
			blank = true
			continue
		}
		if blank && !opensBlock(bytes.TrimSpace(previous)) && !closesBlock(bytes.TrimSpace(line)) {
			out = append(out, '\n')
		}
		out, previous, blank = append(append(out, line...), '\n'), line, false
	}
	return out
}

func opensBlock(line []byte) bool {
	return bytes.HasSuffix(line, []byte("{")) && !bytes.HasPrefix(line, []byte("namespace")) || string(line) == "public:" || string(line) == "private:"
}

func closesBlock(line []byte) bool { return string(line) == "}" || string(line) == "};" }
