package report

import (
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/sparse"
	"github.com/rolewright/rolewright/internal/text/words"
)

// alikeShown is how many risks of one kind a large cluster's text report lists.
const alikeShown = 3

// alikeRisks folds the risks of a large cluster that start from the same rule and lead as far, as
// when a ClusterRole is bound in every namespace. It maps the position of each finding that is
// folded to 0, and that of the last one shown of its kind to the number folded.
func alikeRisks(r *analysis.Result) map[int]int {
	if !sparse.Is(r.Design) {
		return nil
	}
	type kind struct {
		rule, source, claim string
		steps               int
	}
	folded, shown := map[int]int{}, map[kind][]int{}
	for i, f := range r.Findings {
		if len(f.Steps) == 0 || f.Steps[0].Source == "" || f.Accepted != nil {
			continue
		}
		claim, _, _ := strings.Cut(strings.TrimPrefix(f.Message, f.Subject), " the rights of ")
		_, who, _ := strings.Cut(f.Message, ", who ")
		k := kind{f.Rule, f.Steps[0].Source, claim + who, len(f.Steps)}
		if len(shown[k]) < alikeShown {
			shown[k] = append(shown[k], i)
		} else {
			folded[i] = 0
			folded[shown[k][alikeShown-1]]++
		}
	}
	return folded
}

func isFolded(alike map[int]int, finding int) bool {
	more, listed := alike[finding]
	return listed && more == 0
}

func (p *Printer) moreAlike(f analysis.Finding, more int) {
	if more > 0 {
		p.Line("    %s like this, from the rule at %s; --all lists them", words.Count(more, "more warning"), f.Steps[0].Source)
	}
}
