// Package importer makes designs from what people already have.
//
// [Find] a kind, then call [Kind.FromPaths] for files on this machine or
// [Kind.FromUpload] for files that somebody sent. Errors in the input are
// [model.Problems]. Package source says how to add a kind.
package importer

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/rolewright/rolewright/internal/design/reimport"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// Request is what a person chose, beside the kind and the files.
type Request struct {
	source.Options
	// Progress is told of each step of long work. It may be nil.
	Progress func(step string)
}

// FromPaths imports files, folders and archives. The path "-" stands for stdin.
func (k Kind) FromPaths(ctx context.Context, paths []string, stdin io.Reader, request Request) (*source.Result, error) {
	files := newCollector(k.with(request))
	if k.IsCode() && len(paths) == 1 && (paths[0] == "-" || strings.HasSuffix(strings.ToLower(paths[0]), ".zip")) {
		archive, err := files.readPath(paths[0], stdin)
		if err != nil {
			return nil, err
		}
		return k.fromZip(ctx, []source.File{archive}, paths, request)
	} else if k.IsCode() {
		return k.run(ctx, source.Input{Folders: paths}, paths, request)
	}
	for _, path := range paths {
		if err := files.addPath(path, stdin); err != nil {
			return nil, err
		}
	}
	return k.runFiles(ctx, files, paths, request)
}

// FromUpload imports files and archives that are in memory. Code comes as one
// zip, which is unpacked into a scratch folder for the time of the import.
func (k Kind) FromUpload(ctx context.Context, uploads []source.File, request Request) (*source.Result, error) {
	names := make([]string, len(uploads))
	for i, upload := range uploads {
		names[i] = upload.Name
	}
	if k.IsCode() {
		return k.fromZip(ctx, uploads, names, request)
	}
	files := newCollector(k.with(request))
	for _, upload := range uploads {
		if err := files.add(upload); err != nil {
			return nil, err
		}
	}
	return k.runFiles(ctx, files, names, request)
}

func (k Kind) fromZip(ctx context.Context, uploads []source.File, names []string, request Request) (*source.Result, error) {
	if len(uploads) != 1 || !isZip(uploads[0].Data) {
		return nil, source.Refuse(model.Position{}, "%s must come as one zip file of its folder", k.Title)
	}
	scratch, err := os.MkdirTemp("", "rolewright-import-")
	if err != nil {
		return nil, fmt.Errorf("make a folder for the upload: %w", err)
	}
	defer os.RemoveAll(scratch)
	folder, links, err := unpack(ctx, uploads[0], scratch)
	if err != nil {
		return nil, err
	}
	result, err := k.run(ctx, source.Input{Folders: []string{folder}, Uploaded: true}, names, request)
	if err == nil {
		noteLinks(result, links)
	}
	return result, err
}

func (k Kind) runFiles(ctx context.Context, files *collector, paths []string, request Request) (*source.Result, error) {
	if len(files.files) == 0 {
		return nil, files.nothingFound(paths)
	}
	result, err := k.run(ctx, source.Input{Files: files.files}, paths, request)
	if err == nil {
		result.Count("files of other kinds, passed over", files.passed)
		noteLinks(result, files.links)
	}
	return result, err
}

func noteLinks(result *source.Result, links []string) {
	for _, link := range links {
		result.Notef(model.Position{File: link}, "this is a link or a special file, and was not read")
	}
}

func (k Kind) run(ctx context.Context, in source.Input, paths []string, request Request) (*source.Result, error) {
	if !k.Cluster && (request.Escalation || request.Namespace != "") {
		return nil, source.Refuse(model.Position{}, "escalation and a namespace are options for Kubernetes, not for %s", k.Title)
	}
	if !k.Sheets && len(request.Choices) > 0 {
		return nil, source.Refuse(model.Position{}, "--%s is an option for spreadsheets, not for %s", request.Choices[0].Flag, k.Title)
	}
	request.Conditions = request.Conditions && k.Conditional
	in.Options, in.Progress = request.Options, request.Progress
	result, err := k.read(ctx, in)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	if _, err := model.ResolveContext(ctx, result.Design); ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, fmt.Errorf("the import does not fit in a design: %w", err)
	}
	result.SortNotes()
	if result.Reading != nil {
		request.Choices = result.Reading.Choices
	}
	notes := result.Notes
	if k.Sheets {
		notes = source.WithoutFlags(notes) // pages and reports show what is stored
	}
	err = reimport.Record(ctx, result.Design, &model.Import{
		Name: k.Name, Paths: paths, Options: flagsOf(request.Options), Gaps: storedGaps(notes), Stale: storedStale(notes), Generation: source.Generation,
	})
	if err != nil {
		return nil, err
	}
	return result, nil
}

// flagsOf writes options as the flags that give them.
func flagsOf(options source.Options) (flags []string) {
	if options.Escalation {
		flags = append(flags, "--escalation")
	}
	if options.Conditions {
		flags = append(flags, "--conditions")
	}
	if options.Namespace != "" {
		flags = append(flags, "--namespace="+options.Namespace)
	}
	return append(flags, options.Choices.Flags()...)
}

// OptionsOf returns the options that a recorded import had.
func OptionsOf(entry *model.Import) (options source.Options) {
	for _, flag := range entry.Options {
		options.Escalation = options.Escalation || flag == "--escalation"
		options.Conditions = options.Conditions || flag == "--conditions"
		if namespace, ok := strings.CutPrefix(flag, "--namespace="); ok {
			options.Namespace = namespace
		}
	}
	options.Choices = Remembered(entry)
	return options
}

// OptionsFor returns the options with which to read a source again for a design: what the
// design says of guards, and what its last import of that kind was told of conditions and sheets.
func (k Kind) OptionsFor(design *model.Design) source.Options {
	options := source.Options{Guards: reimport.Meanings(design, k.Name)}
	if earlier := model.Find(design.Imports, k.Name); earlier != nil {
		options.Conditions, options.Choices = OptionsOf(earlier).Conditions, Remembered(earlier)
	}
	return options
}

// Remembered returns the choices that a recorded import of sheets had. Those that
// fit nothing in the next files are dropped with a note.
func Remembered(entry *model.Import) source.Choices {
	choices := source.ParseChoices(entry.Options)
	for i := range choices {
		choices[i].Remembered = true
	}
	return choices
}

// Marshal writes an imported design, unless it is too large to be read again.
func Marshal(ctx context.Context, design *model.Design) ([]byte, error) {
	// YAML takes many times its size to write. JSON is about as long, and quick.
	if text, err := json.Marshal(design); err != nil || len(text) > model.MaxFileSize {
		return nil, cmp.Or(err, errLargeDesign)
	}
	text, err := model.MarshalContext(ctx, design)
	if len(text) > model.MaxFileSize {
		return nil, errLargeDesign
	}
	return text, err
}

var errLargeDesign = source.Refuse(model.Position{}, "the design would be larger than the limit of %d MiB; import less at a time", model.MaxFileSize>>20)
