// Package source is what all importers share: their input, their result, and
// help with reading files and building a design.
//
// An importer is a folder beside this one with a function
//
//	func Import(ctx context.Context, in source.Input) (*source.Result, error)
//
// and a line in the table of package importer. It starts from [NewResult], fills
// in the design, and says with [Result.Gapf] what it left out or guessed that bears
// on access, and with [Result.Notef] whatever else a person should know.
// Package importer validates the design and records what came from the source.
package source

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/rolewright/rolewright/internal/text/textfile"
	"github.com/rolewright/rolewright/model"
)

// File is a file to import. Name is how positions refer to it.
type File struct {
	Name string
	Data []byte
}

// At returns the position of a line of the file.
func (f File) At(line int) model.Position { return model.Position{File: f.Name, Line: line} }

// Options are the choices that a person makes about an import.
type Options struct {
	Escalation bool    // Kubernetes: add the known ways to more access as calls
	Namespace  string  // Kubernetes: the namespace of objects that name none
	Choices    Choices // spreadsheets: how to read them
	// Conditions lets the importer write conditions with if. A design that has one is
	// exported as a bundle that older enforcers refuse, so a person has to ask for it.
	Conditions bool
	// Guards is for code: what the design that is imported into says of functions and annotations.
	Guards []*model.GuardMeaning
}

// Input is what an importer reads: Files or, for code, Folders.
type Input struct {
	Files   []File
	Folders []string
	// Uploaded says that the folder is a scratch copy of somebody's zip: its path
	// must stay out of positions and messages, and nothing outside it is theirs.
	Uploaded bool
	Options
	// Progress is told of each step of long work. It may be nil.
	Progress func(step string)
}

// Step reports that a step of long work begins.
func (in Input) Step(step string) {
	if in.Progress != nil {
		in.Progress(step)
	}
}

// Note is something in the source that the design leaves out or only comes near
// to, or that does not mean what it seems to.
type Note struct {
	model.Position
	Message string `json:"message"`
	// Gap says that the source may give or deny access that the design does not show.
	Gap bool `json:"gap,omitempty"`
	// StaleHolder is set if the note tells of access that this user or role should no longer have.
	StaleHolder string `json:"stale_holder,omitempty"`
}

// String writes the note after its position.
func (n Note) String() string {
	return model.Problem{Position: n.Position, Message: n.Message}.String()
}

// SplitGaps returns the notes that are gaps, and the others.
func SplitGaps(notes []Note) (gaps, others []Note) {
	for _, note := range notes {
		if note.Gap {
			gaps = append(gaps, note)
		} else {
			others = append(others, note)
		}
	}
	return gaps, others
}

// WriteNotes writes one note on each line, and then the gaps under a heading.
func WriteNotes(out io.Writer, notes []Note) {
	gaps, others := SplitGaps(notes)
	for _, note := range others {
		fmt.Fprintln(out, note)
	}
	if len(gaps) > 0 {
		fmt.Fprintln(out, "Gaps, where the source may give or deny access that the design does not show:")
	}
	for _, gap := range gaps {
		fmt.Fprintln(out, gap)
	}
}

// Count says how many things of one sort were understood.
type Count struct {
	Label string `json:"label"` // in the plural, as in "cluster roles"
	N     int    `json:"count"`
}

// Question is an authorization analysis worth showing with an import.
type Question struct {
	Label  string // "Who can read secrets?"
	Target string // "read secrets.content"
}

// Result is a design with the account of how it was made.
type Result struct {
	Design    *model.Design
	Counts    []Count
	Notes     []Note
	Questions []Question
	Reading   *Reading // of sheets; nil for other kinds
	// Mined are the names of the roles that the importer made up, which a person may name better.
	Mined []string
	// Conditions is the option of that name. An importer that can write conditions copies it here first.
	Conditions bool
	// ConditionsWouldFit says that with that option the design would say more.
	ConditionsWouldFit bool

	ctx      context.Context
	noted    map[Note]bool
	problems model.Problems
}

// NewResult returns the result of importing nothing.
func NewResult(name string) *Result {
	design := model.New(Legal(name))
	design.Activation = model.Concurrent
	return &Result{Design: design, ctx: context.Background(), noted: map[Note]bool{}}
}

// Count adds n things to the count with that label.
func (r *Result) Count(label string, n int) {
	if i := slices.IndexFunc(r.Counts, func(c Count) bool { return c.Label == label }); i >= 0 {
		r.Counts[i].N += n
	} else if n > 0 {
		r.Counts = append(r.Counts, Count{label, n})
	}
}

// Notef adds a note, unless the result has it already.
func (r *Result) Notef(at model.Position, format string, args ...any) {
	r.note(Note{Position: at, Message: fmt.Sprintf(format, args...)})
}

// Gapf adds a note of something left out or guessed that bears on access. Its text
// says what to give the importer instead, where something would help.
func (r *Result) Gapf(at model.Position, format string, args ...any) {
	r.note(Note{Position: at, Message: fmt.Sprintf(format, args...), Gap: true})
}

// Stalef adds a note of access that, by the source's own account, a holder should no longer have.
func (r *Result) Stalef(at model.Position, holder, format string, args ...any) {
	r.note(Note{Position: at, Message: fmt.Sprintf(format, args...), StaleHolder: holder})
}

func (r *Result) note(note Note) {
	if !r.noted[note] {
		r.noted[note] = true
		r.Notes = append(r.Notes, note)
	}
}

// MaxProblems is the number of problems after which no more are collected.
const MaxProblems = 100

// Failf records a fault in the input. Reading goes on, to find the others.
func (r *Result) Failf(at model.Position, format string, args ...any) {
	r.record(model.Problem{Position: at, Message: fmt.Sprintf(format, args...)})
}

// ErrLimit is the cause of a fault that [Result.FailLimitf] recorded.
var ErrLimit = errors.New("a limit is exceeded")

// FailLimitf records that the source exceeds a limit, which no importer should tolerate.
func (r *Result) FailLimitf(at model.Position, format string, args ...any) {
	r.record(model.Problem{Position: at, Message: fmt.Sprintf(format, args...), Err: ErrLimit})
}

func (r *Result) record(problem model.Problem) {
	same := func(p model.Problem) bool { return p.Position == problem.Position && p.Message == problem.Message }
	if len(r.problems) < MaxProblems && !slices.ContainsFunc(r.problems, same) {
		r.problems = append(r.problems, problem)
	}
}

// Fail records the error of reading a file, at its place if it has one.
func (r *Result) Fail(f File, err error) {
	if fault := (*textfile.Error)(nil); errors.As(err, &fault) {
		r.Failf(model.Position{File: f.Name, Line: fault.Line, Column: fault.Column}, "%s", fault.Message)
		return
	}
	r.Failf(f.At(0), "%v", err)
}

// Err returns the faults recorded so far as [model.Problems], or nil.
func (r *Result) Err() error {
	if len(r.problems) == 0 {
		return nil
	}
	return r.problems
}

// SortNotes puts the notes in the order of their files and lines.
func (r *Result) SortNotes() {
	slices.SortStableFunc(r.Notes, func(a, b Note) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Line, b.Line))
	})
}

// Refuse returns the error for input that cannot be imported.
func Refuse(at model.Position, format string, args ...any) error {
	return model.Problems{{Position: at, Message: fmt.Sprintf(format, args...)}}
}

// Place writes a position as a design keeps it: "file:line".
func Place(at model.Position) string {
	at.Column = 0
	return at.String()
}
