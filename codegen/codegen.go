// Package codegen turns an analysed design into code and policies that enforce it.
//
// [Export] makes the files, [Write] puts them in a folder without harming what
// people wrote there, and [Zip] packs them. [Targets], [Mechanisms] and
// [Architectures] list the choices.
package codegen

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/codegen/internal/endpoints"
	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/target"
	"github.com/rolewright/rolewright/codegen/internal/undecided"
	"github.com/rolewright/rolewright/internal/text/words"
)

type (
	// Options says what to export: Target and, where the target has a use for
	// them, Mechanism, Architecture, Persist, GuardOnly, Package, Serial and
	// SigningKey. Force exports a design that has unaccepted errors.
	Options = target.Options
	// File is one file of an export: its Path, with forward slashes, and its
	// Data. If User is set, it is a stub for the user to fill in.
	File = target.File
	// Refusal is the error for options that do not go together, or a design that
	// the target cannot express. It has a Reason and, if an option is at fault,
	// that Option's name on the command line.
	Refusal = target.Refusal
)

// UnacceptedErrors is the error for a design that fails its check. It holds the
// findings that block the export.
type UnacceptedErrors []analysis.Finding

// Error says how many there are.
func (e UnacceptedErrors) Error() string {
	return "the design has " + words.Count(len(e), "unaccepted error")
}

// Refused reports whether an error is a [*Refusal] or [UnacceptedErrors], which
// the person who asked can do something about.
func Refused(err error) bool {
	return errors.As(err, new(*Refusal)) || errors.As(err, new(UnacceptedErrors))
}

// Export generates the files of a target, sorted by path. Equal input gives
// equal bytes. See [Refused] for its errors.
func Export(r *analysis.Result, o Options) ([]File, error) {
	return ExportContext(context.Background(), r, o)
}

// ExportContext is [Export], but gives up soon after ctx is done, with its error.
func ExportContext(ctx context.Context, r *analysis.Result, o Options) ([]File, error) {
	files, _, err := export(ctx, r, o, func(string) bool { return true })
	return files, err
}

// Preview returns the files of [ExportContext] and the [Notes], and is quicker: only README.md and
// the file at path have their Data. A refusal that rests on another file's content is not found.
func Preview(ctx context.Context, r *analysis.Result, o Options, path string) ([]File, []string, error) {
	wanted := func(other string) bool { return other == path || other == readmePath }
	files, notesOnDemand, err := export(ctx, r, o, wanted)
	if err != nil {
		return nil, nil, err
	}
	notes := notesOnDemand()
	if err := ctx.Err(); err != nil { // some notes may be missing
		return nil, nil, err
	}
	for i := range files {
		if !wanted(files[i].Path) {
			files[i].Data = nil
		}
	}
	return files, notes, nil
}

const readmePath = "README.md"

// export returns the files, and a function that gives their notes.
func export(ctx context.Context, r *analysis.Result, o Options, wanted func(path string) bool) ([]File, func() []string, error) {
	t, o, err := resolve(o)
	if err != nil {
		return nil, nil, err
	}
	if failing := unaccepted(r); len(failing) > 0 && !o.Force {
		return nil, nil, failing
	}
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	r, whole := r.WithTypes(nil)
	p := policy.OnDemand(ctx, r, wanted)
	files, own, err := t.run(p, o)
	if err := cmp.Or(ctx.Err(), err); err != nil {
		return nil, nil, err
	}
	if t.layers != nil && p.UsesLayers() {
		monitor, err := t.layers(p, o)
		if err != nil {
			return nil, nil, err
		}
		files = append(files, monitor...)
	}
	if err := ctx.Err(); err != nil { // some files may be empty
		return nil, nil, err
	}
	if i := slices.IndexFunc(files, func(f File) bool { return f.Path == readmePath }); i >= 0 {
		files[i].Data = append(files[i].Data, endpoints.README(p, o)...)
		files[i].Data = append(files[i].Data, undecided.README(p, o)...)
		if !whole {
			files[i].Data = append(files[i].Data, "\n## A large cluster\n\n"+typesLeftOut+"\n"...)
		}
	}
	slices.SortFunc(files, func(a, b File) int { return strings.Compare(a.Path, b.Path) })
	if err := checkPaths(files); err != nil {
		return nil, nil, fmt.Errorf("generate %s: %w", t.Name, err)
	}
	return files, func() []string { return notesOf(p, o, own, whole) }, nil
}

// Notes says, in a sentence each, where the export with these options does not enforce
// the design's endpoints, conditions or types as they are written, and where it is too large
// for a hosted engine. Its README says the same.
func Notes(r *analysis.Result, o Options) []string {
	t, o, err := resolve(o)
	if err != nil {
		return nil
	}
	r, whole := r.WithTypes(nil)
	p := policy.OnDemand(context.Background(), r, func(string) bool { return false })
	var own []string
	if t.generateNoting != nil {
		_, own, _ = t.generateNoting(p) // an export that fails says so itself
	}
	return notesOf(p, o, own, whole)
}

const typesLeftOut = "The cluster is too large for an export to have every resource in every namespace. This one knows the types that " +
	"the design lists, and denies the others; add those that you need to the design."

func notesOf(p *policy.Policy, o Options, own []string, whole bool) (notes []string) {
	if len(p.Design.Endpoints) > 0 {
		notes = endpoints.Notes(p, o)
	}
	if !whole {
		notes = append(notes, typesLeftOut)
	}
	return slices.Concat(notes, own, undecided.Notes(p, o))
}

func unaccepted(r *analysis.Result) UnacceptedErrors {
	var failing UnacceptedErrors
	for _, f := range r.Findings {
		if f.Fails() {
			failing = append(failing, f)
		}
	}
	return failing
}

// checkPaths makes sure that the files stay in their folder, and stay apart on
// a file system that ignores case.
func checkPaths(files []File) error {
	seen := map[string]string{manifestPath: manifestPath}
	for _, f := range files {
		if !isLocalPath(f.Path) {
			return fmt.Errorf("%q is not a path within the export", f.Path)
		}
		folded := strings.ToLower(f.Path)
		if other, taken := seen[folded]; taken {
			return fmt.Errorf("%q and %q would be one file", other, f.Path)
		}
		seen[folded] = f.Path
	}
	return nil
}

func isLocalPath(path string) bool {
	return fs.ValidPath(path) && path != "." && !strings.ContainsAny(path, "\\:\r\n")
}
