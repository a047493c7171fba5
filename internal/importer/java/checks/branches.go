package checks

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/model"
)

// mostBranches is the number of branches for which the same demand is listed one by one.
const mostBranches = 8

// folded returns guards with one in place of the many that a long switch gives for one demand. Its
// digest is of the branches, so that the loss of one shows.
func folded(guards []*model.Guard) (kept []*model.Guard) {
	demand := func(g *model.Guard) string {
		if !strings.HasPrefix(g.When, "the request ") {
			return ""
		}
		return fmt.Sprint(g.Admits, g.Roles, g.Digest)
	}
	branches := map[string][]string{}
	for _, g := range guards {
		branches[demand(g)] = source.Include(branches[demand(g)], g.When)
	}
	done := map[string]bool{}
	for _, g := range guards {
		switch key := demand(g); {
		case key == "" || len(branches[key]) <= mostBranches:
			kept = append(kept, g)
		case !done[key]:
			done[key] = true
			sum := sha256.Sum256(fmt.Append(nil, key, slices.Sorted(slices.Values(branches[key]))))
			kept = append(kept, &model.Guard{Name: g.Name, Admits: g.Admits, Roles: g.Roles, When: someRequests, Digest: fmt.Sprintf("%.6x", sum), Source: g.Source})
		}
	}
	return kept
}
