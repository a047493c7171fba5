// Package drift finds what code has and its design lacks, and who gains what through it.
package drift

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/design/reimport"
	"github.com/rolewright/rolewright/internal/design/trail"
	"github.com/rolewright/rolewright/internal/importer"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
)

// Rule describes drift as the rules of the analysis are described.
var Rule = analysis.Rule{
	ID: "drift", Level: "code", Severity: analysis.Error,
	Summary: "The code has a public method, a call, a field access, a grant or an endpoint that the design lacks.",
}

// Remedy says how to end drift.
const Remedy = `Undo the change, or bring it into the design with "rolewright import KIND PATH --into DESIGN" and have that reviewed.`

// Finding is one thing that the design lacks.
type Finding struct {
	Subject string // the method, type, role or endpoint
	Message string
	At      model.Position // in the code
	Design  model.Path     // where the design would have it
	Gains   []Gain

	// The rest names things of the code. Who reaches "through" gains by "target".
	through, target string
	mode            model.Mode
	isGrant         bool
}

// Key identifies a finding across revisions of the code.
func (f Finding) Key() string {
	sum := sha256.Sum256(fmt.Append(nil, f.Subject, "\n", f.mode, "\n", f.target))
	return hex.EncodeToString(sum[:8])
}

// Report is how code differs from its design.
type Report struct {
	Findings []Finding
	// Gone names the imported methods that the code no longer has. They open nothing.
	Gone []string
	// Unfit says why the code cannot be imported into the design, if it cannot.
	// The findings then have no gains.
	Unfit model.Problems
	// Notes say what importing again would add that is no change of the code, because the
	// design's import is from a release that did not look for it.
	Notes []string
}

// Fails reports whether the design is untrue to the code.
func (r *Report) Fails() bool { return len(r.Findings)+len(r.Unfit) > 0 }

// Find compares a design with fresh imports of its code.
func Find(ctx context.Context, design *analysis.Result, imports ...*model.Design) (*Report, error) {
	report, merged := &Report{}, design.Design
	var endpoints []*model.Endpoint
	for _, imported := range imports {
		// A part that people renamed is the same part, as it is to the next import.
		renamed, err := reimport.InDesignNames(ctx, design.Design, imported, importer.MergeOptions(imported))
		if err != nil {
			return nil, err
		}
		code, err := model.ResolveContext(ctx, renamed)
		if err != nil {
			return nil, err
		}
		c := comparison{design: design, code: code, report: report}
		if predatesEndpoints(design.Design, imported) {
			c.excuse = newExcuse(design, code.Design)
		} else {
			endpoints = append(endpoints, code.Design.Endpoints...)
		}
		c.compareTypes()
		c.compareGrants()
		if facts := reimport.NewKinds(design.Design, imported); len(facts) > 0 {
			report.Notes = append(report.Notes, "The design was imported by an earlier release. Importing the code again would add "+words.And(facts)+". That is not drift.")
		}
		// Excusing these would let a real change through unseen.
		if c.excuse.handlers != nil && len(report.Findings) > 0 {
			report.Notes = append(report.Notes, "This release follows more calls and data than the one that made the design, SQL included, so some of this drift may be in code that has not changed.")
		}
		if next, _, err := importer.Merge(ctx, merged, imported); err == nil {
			merged = next
		} else if !errors.As(err, &report.Unfit) {
			return nil, err
		}
	}
	after, err := analysis.Of(ctx, merged)
	if err != nil {
		return nil, err
	}
	for _, op := range design.Operations {
		if _, stays := trail.Operation(after.Catalog, op.Name); !stays && op.Type == op.Declarer && !op.Method.Private {
			report.Gone = append(report.Gone, op.Name)
		}
	}
	if slices.Sort(report.Gone); report.Unfit == nil {
		newLedger(design, after).explain(ctx, report.Findings)
		found, err := endpointFindings(ctx, design, after, endpoints)
		if err != nil {
			return nil, err
		}
		report.Findings = append(report.Findings, found...)
	}
	slices.SortStableFunc(report.Findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.At.File, b.At.File), cmp.Compare(a.At.Line, b.At.Line))
	})
	return report, ctx.Err()
}
