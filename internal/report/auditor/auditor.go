// Package auditor writes a design's findings, endpoints, capability analysis and
// authorization analysis as files to hand over: CSV, XLSX and printable HTML.
package auditor

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/report"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// Part is one of the reports.
type Part string

// The parts.
const (
	Findings      Part = "findings"
	Endpoints     Part = "endpoints"     // by route: who may call each, and its data
	Capability    Part = "capability"    // by role and user: what each reaches
	Authorization Part = "authorization" // by method and attribute: who reaches each
)

// Parts lists them in the order of a whole report.
var Parts = []Part{Findings, Endpoints, Capability, Authorization}

// Format is a kind of file, named by its extension.
type Format string

// The formats. A CSV file holds one part.
const (
	HTML Format = "html"
	XLSX Format = "xlsx"
	CSV  Format = "csv"
)

var formats = map[Format]struct {
	contentType string
	maxRows     int
	write       func(*document, io.Writer) error
}{
	HTML: {"text/html; charset=utf-8", 1_000_000, (*document).writeHTML},
	XLSX: {"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", 10_000_000, (*document).writeXLSX},
	CSV:  {"text/csv; charset=utf-8", math.MaxInt, (*document).writeCSV},
}

// ContentType returns the format's media type.
func (f Format) ContentType() string { return formats[f].contentType }

// MaxRows returns the most rows of access that a report of this format takes. A page is held in
// memory and a workbook's sheets in temporary files, while CSV is written as it is worked out, and has no limit.
func (f Format) MaxRows() int { return formats[f].maxRows }

// ErrRefused marks an error that is caused by the options.
var ErrRefused = errors.New("no report")

// Options say what to report.
type Options struct {
	Format Format
	Part   Part // all of them, if empty
	Scope
	// Notes are further lines for the cover, such as the revision and its author.
	Notes []Note

	// Tests make these small. Zero stands for the real ones.
	factsInMemory, sheetRows int
}

// Note is a line of a report's cover.
type Note struct{ Label, Text string }

func (o Options) check() error {
	switch _, known := formats[o.Format]; {
	case !known:
		return fmt.Errorf("%w: the formats are html, xlsx and csv, not %.40q", ErrRefused, o.Format)
	case o.Part != "" && !slices.Contains(Parts, o.Part):
		return fmt.Errorf("%w: the parts are findings, endpoints, capability and authorization, not %.40q", ErrRefused, o.Part)
	case o.Part == "" && o.Format == CSV:
		return fmt.Errorf("%w: a CSV file holds one part; name findings, endpoints, capability or authorization", ErrRefused)
	}
	return nil
}

// document is a report that is ready to be written.
type document struct {
	*selection
	options Options
	risks   report.Risks
	written *model.Design // without the types that are added for the report

	ctx    context.Context
	sorter *targetSorter // nil unless the report has the authorization
	sorted bool          // the sorter has been given the facts
	err    error         // that stopped the rows
}

// Write writes a report. It holds no time of day, so equal input gives equal content.
func Write(ctx context.Context, w io.Writer, r *analysis.Result, o Options) error {
	write, err := Prepare(ctx, r, o)
	if err != nil {
		return err
	}
	return write(w)
}

// Prepare is [Write] in two steps, for a caller that must know of a refusal before it starts an answer.
// The function that it returns can be called once.
func Prepare(ctx context.Context, r *analysis.Result, o Options) (write func(io.Writer) error, err error) {
	if err := o.check(); err != nil {
		return nil, err
	}
	d := &document{selection: o.selectFrom(r), written: r.Design, options: o, risks: report.RisksOf(r), ctx: ctx}
	if err := d.checkSize(); err != nil {
		return nil, err
	}
	return d.write, nil
}

func (d *document) checkSize() error {
	format := d.options.Format
	if format == CSV || !d.has(Capability) && !d.has(Authorization) {
		return nil
	}
	rows, err := d.count(d.ctx, format.MaxRows())
	if err == nil && rows > format.MaxRows() {
		return fmt.Errorf("%w: it would have more than the limit of %s rows for %s; take a part as CSV, or narrow it to some roles, users or types",
			ErrRefused, words.Number(format.MaxRows()), strings.ToUpper(string(format)))
	}
	return err
}

func (d *document) write(w io.Writer) (err error) {
	if d.has(Authorization) {
		if d.sorter, err = d.newTargetSorter(d.ctx, cmp.Or(d.options.factsInMemory, factsInMemory)); err != nil {
			return err
		}
		defer d.sorter.close()
	}
	err = formats[d.options.Format].write(d, w)
	if err = cmp.Or(d.err, err); err != nil {
		return fmt.Errorf("write the report: %w", err)
	}
	return nil
}

// has reports whether a part is in the report. A whole report lists endpoints only if there are any.
func (d *document) has(part Part) bool {
	return d.options.Part == part || d.options.Part == "" && (part != Endpoints || len(d.Design.Endpoints) > 0)
}

func (d *document) title() string { return cmp.Or(d.Design.Name, "Untitled design") }

// cover says what the report is about. The digest ties it to one state of the design.
func (d *document) cover() ([]Note, error) {
	text, err := model.MarshalContext(d.ctx, d.written)
	notes := append(slices.Concat(d.riskNotes(), d.options.Notes),
		Note{"Contents", strings.Join([]string{
			words.Count(len(d.Types), "type"), words.Count(len(d.Operations), "operation"), words.Count(len(d.Nodes), "role"), words.Count(len(d.Users), "user"),
		}, ", ")},
		Note{"Findings", d.findingCounts()},
		Note{"SHA-256 of the design", fmt.Sprintf("%x", sha256.Sum256(text))},
	)
	for _, limit := range []Note{{"Only roles and users matching", d.options.Subjects}, {"Only types matching", d.options.Types}} {
		if strings.TrimSpace(limit.Text) != "" {
			notes = append(notes, limit)
		}
	}
	return notes, err
}
