package golang

import (
	"bytes"
	"fmt"
	"io/fs"
	"path"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/target"
	"github.com/rolewright/rolewright/enforce"
)

const (
	header       = "// " + target.Marker + "\n\n"
	runtimeOwner = "github.com/rolewright/rolewright"
)

// output collects the files of an export, and makes their content in parallel.
type output struct {
	policy    *policy.Policy
	module    string
	pending   []pendingFile
	endpoints bool // it has a table of endpoints
}

// endpointFiles are the files of package enforce that only a table of endpoints needs.
var endpointFiles = []string{"endpoint.go", "middleware/router.go", "middleware/table.go"}

type pendingFile struct {
	target.File
	content func() ([]byte, error)
}

// job is a Go file to be made from a template.
type job struct {
	path, template string
	data           any
	local          map[string]string // packages of the module, beside the usual ones
	uses           []string          // the packages that its fenced parts need; see [fence]
	user           bool
}

func (o *output) add(file target.File) {
	o.pending = append(o.pending, pendingFile{file, func() ([]byte, error) { return file.Data, nil }})
}

func (o *output) addLazy(path string, content func() ([]byte, error)) {
	o.pending = append(o.pending, pendingFile{target.File{Path: path}, content})
}

// text adds a file that is not Go.
func (o *output) text(path, template string, data any) {
	o.addLazy(path, func() ([]byte, error) { return o.policy.Execute(templates(), template, data) })
}

func (o *output) render(j job) {
	o.pending = append(o.pending, pendingFile{target.File{Path: j.path, User: j.user}, func() ([]byte, error) {
		source, err := o.policy.Execute(templates(), j.template, j.data)
		if err != nil {
			return nil, err
		}
		source, parts := cutFormatted(source)
		if source = withImports(source, o.module, j.local, j.uses); !j.user {
			source = append([]byte(header), source...)
		}
		return formatAround(source, parts)
	}})
}

// copyRuntime adds folders of package enforce.
func (o *output) copyRuntime(dirs ...string) {
	for _, dir := range dirs {
		names, _ := fs.Glob(enforce.Source, path.Join(dir, "*.go")) // the pattern is well formed
		for _, name := range names {
			if !o.endpoints && slices.Contains(endpointFiles, name) {
				continue
			}
			o.addLazy("enforce/"+name, func() ([]byte, error) {
				source, err := enforce.Source.ReadFile(name)
				return append([]byte(header), bytes.ReplaceAll(source, []byte(runtimeOwner), []byte(o.module))...), err
			})
		}
	}
}

// files leaves those empty that are not wanted.
func (o *output) files() ([]target.File, error) {
	files := make([]target.File, len(o.pending))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, pending := range o.pending {
		if files[i] = pending.File; !o.policy.Wants(pending.Path) {
			continue
		}
		group.Go(func() (err error) {
			if files[i].Data, err = pending.content(); err != nil {
				return fmt.Errorf("generate %s: %w", pending.Path, err)
			}
			return nil
		})
	}
	return files, group.Wait()
}
