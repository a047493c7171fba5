package web

import (
	"fmt"
	"strings"

	"github.com/a-h/templ"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/importer"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// ImportForm is what a person has chosen for an import.
type ImportForm struct {
	Kind      importer.Kind
	Options   source.Options
	Earlier   *model.Import // the design's last import of this kind, or nil
	MaxUpload int           // bytes
	Errors    []string
	ReadAgain bool // instead of a save, because the person changed how sheets are read
}

// ImportPreview is an import that has been read and not yet stored.
type ImportPreview struct {
	ImportForm
	Import     *source.Result
	After      *analysis.Result // the design as it would be stored
	Effects    *Preview         // nil for a new design
	Unchanged  bool
	Answers    []ImportAnswer
	Name       string         // of a new design
	Reading    *ImportReading // of sheets, or nil
	Mined      []MinedRole    // some of the new ones
	MinedCount int
	// These go back to the server with the form.
	CarriedDesign, CarriedNotes string
}

// ImportAnswer answers a question that goes with an import.
type ImportAnswer struct {
	Label string
	*analysis.BriefAuthorization
}

// How much of each list a preview shows.
const (
	notesOpen     = 10
	notesShown    = 1000
	reachersShown = 50
	namesShown    = 8
)

// importURL returns the address of a step of importing, in the frame's design or outside one.
func importURL(f Frame, step string, pairs ...string) string {
	if f.Design == nil {
		return Address("/import"+step, pairs...)
	}
	return f.To("import"+step, pairs...)
}

func importHead(f Frame, title, lead string) Head {
	head := Head{Title: title, Lead: lead, Section: "import", Styles: []string{"import.css", "risk.css"}, Scripts: []string{"import.js"}}
	if f.Design == nil {
		head.Crumbs = []Link{{"Designs", "/"}, {"New design", "/new"}}
	}
	return head
}

func (x ImportForm) head(f Frame) Head {
	lead := "Make a design from what you already have. You see what was understood before anything is saved."
	if f.Design != nil {
		lead = "Bring a source into this design. What an earlier import put here is updated, and what people added is kept."
	}
	head := importHead(f, "Import", lead)
	head.Width = Narrow
	return head
}

func (x ImportForm) tabs(f Frame) (tabs []Tab) {
	for _, kind := range importer.Kinds() {
		tabs = append(tabs, Tab{Text: kind.Title, URL: importURL(f, "", "kind", kind.Name), Current: kind.Name == x.Kind.Name})
	}
	return tabs
}

func (x ImportForm) fileField() Field {
	field := Field{Name: "files", Type: "file", Required: true, Attrs: templ.Attributes{"data-limit": x.MaxUpload}}
	limits := fmt.Sprintf("Up to %d MiB in all, expanding to at most %d MiB and %s files.", x.MaxUpload>>20, importer.MaxBytes>>20, words.Number(importer.MaxFiles))
	if x.Kind.IsCode() {
		field.Label, field.Hint = "Zip file", "A zip of the code's folder. The code is read and never run, and nothing is fetched. "+limits
		field.Attrs["accept"] = ".zip"
	} else {
		field.Label, field.Hint = "Files", "One or more files ("+strings.Join(x.Kind.Extensions, ", ")+"), or a zip of them. "+limits
		field.Attrs["multiple"] = true
	}
	return field
}

func (x ImportForm) escalationField() Field {
	field := Field{Name: "escalation", Label: "Follow the known ways to more access",
		Hint: "Such as creating a pod that mounts a secret, or the verbs escalate, bind and impersonate. They become calls."}
	if x.Options.Escalation {
		field.Value = "on"
	}
	return field
}

func (x ImportForm) conditionsField() Field {
	field := Field{Name: "conditions", Label: "Write conditions",
		Hint: "Tests such as “only their own” become conditions, which are analysed and enforced. Older versions of the enforce package refuse a bundle that has one."}
	if x.Options.Conditions {
		field.Value = "on"
	}
	return field
}

func (p *ImportPreview) head(f Frame) Head {
	head := importHead(f, "Preview of the import", "Nothing has been saved yet.")
	head.Crumbs = append(head.Crumbs, Link{"Import", importURL(f, "", "kind", p.Kind.Name)})
	return head
}

func (p *ImportPreview) saveLabel() string {
	if p.Effects == nil {
		return "Create design"
	}
	return "Update design"
}

// findings counts the errors and the warnings that the design would have.
func (p *ImportPreview) findings() (t trouble) {
	for _, finding := range OpenFindings(p.After.Findings) {
		if finding.Fails() {
			t.errors++
		} else {
			t.warnings++
		}
	}
	return t
}

func importedNames[T model.Part](parts []T) []string {
	names := make([]string, len(parts))
	for i, part := range parts {
		names[i] = model.NameOf(part)
	}
	return names
}
