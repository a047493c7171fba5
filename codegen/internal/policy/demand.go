package policy

import (
	"bytes"
	"context"
	"text/template"

	"github.com/rolewright/rolewright/analysis"
)

// OnDemand is [Of] for an export of which only some files are wanted, and none once ctx is done.
func OnDemand(ctx context.Context, r *analysis.Result, wanted func(path string) bool) *Policy {
	p := Of(r)
	p.wanted, p.ctx = wanted, ctx
	return p
}

// Wants reports whether the content of a file is wanted. If not, a generator still
// returns the file, and may leave it empty.
func (p *Policy) Wants(path string) bool { return p.wanted == nil || p.Err() == nil && p.wanted(path) }

// Err returns the context's error once the export is given up. A generator may then
// return anything, and should do so soon.
func (p *Policy) Err() error { return p.Context().Err() }

// Context returns the context that ends when the export is given up.
func (p *Policy) Context() context.Context {
	if p.ctx == nil {
		return context.Background()
	}
	return p.ctx
}

// Each calls work for each item, until the export is given up.
func Each[T any](p *Policy, items []T, work func(T)) {
	for i := 0; i < len(items) && p.Err() == nil; i++ {
		work(items[i])
	}
}

// Execute runs a template, and stops it soon after the export is given up.
func (p *Policy) Execute(templates *template.Template, name string, data any) ([]byte, error) {
	w := stoppingWriter{policy: p}
	err := templates.ExecuteTemplate(&w, name, data)
	return w.text.Bytes(), err
}

type stoppingWriter struct {
	policy  *Policy
	text    bytes.Buffer
	checked int // the length of text when the policy was last asked
}

func (w *stoppingWriter) Write(data []byte) (int, error) {
	const interval = 16 << 10
	if w.text.Len()-w.checked > interval {
		if err := w.policy.Err(); err != nil {
			return 0, err
		}
		w.checked = w.text.Len()
	}
	return w.text.Write(data)
}
