package web

import (
	"context"

	"github.com/rolewright/rolewright/analysis"
)

// Preview is what a change would do, for [Effects].
type Preview struct {
	Access               *analysis.Difference
	Introduced, Resolved []analysis.Finding
}

// NewPreview compares a design before and after a change. It fails only if the context ends.
func NewPreview(ctx context.Context, before, after *analysis.Result) (*Preview, error) {
	access, err := analysis.DiffContext(ctx, before, after)
	if err != nil {
		return nil, err
	}
	introduced, resolved := analysis.CompareFindings(before, after)
	return &Preview{access, introduced, resolved}, nil
}
