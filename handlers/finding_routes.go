package handlers

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/ui/diagram"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

func init() {
	designRoutes(
		get("/findings", mayView, listFindings),
		get("/findings/show", mayView, showFinding).takes(searching),
		post("/findings/fix", mayEdit, applyFix),
		post("/findings/accept", mayEdit, acceptFinding),
	)
}

var errNoFinding = notFound("The design does not have this finding now. It may have been mended.")

func listFindings(c *call) error {
	f := c.frame()
	view := web.NewFindingsView(f, c.rev.Findings)
	fixes, err := c.fixesOfFirst(view.Items)
	if err != nil {
		return err
	}
	return c.render(http.StatusOK, web.FindingsPage(f, c.rev.Result, view, fixes))
}

// fixesOfFirst tries the fixes of the first errors in a list. A try may affect
// the whole design, so a larger design gets fewer; a finding's own page always has its fixes.
func (c *call) fixesOfFirst(findings []analysis.Finding) (web.Fixes, error) {
	const most, partsPerPage = 10, 20_000
	budget := min(most, partsPerPage/(1+len(c.rev.Operations)+len(c.rev.Nodes)+len(c.rev.Users)))
	fixes := web.Fixes{}
	for i := 0; i < len(findings) && len(fixes) < budget; i++ {
		if findings[i].Fails() {
			tried, err := c.rev.BriefFixes(c.ctx, findings[i])
			if err != nil {
				return nil, err
			}
			fixes[findings[i].Key()] = tried
		}
	}
	return fixes, nil
}

// findingIn returns the finding that the field "key" names.
func (c *call) findingIn(r *analysis.Result) (analysis.Finding, error) {
	key := c.value("key")
	if i := slices.IndexFunc(r.Findings, func(f analysis.Finding) bool { return f.Key() == key }); i >= 0 {
		return r.Findings[i], nil
	}
	return analysis.Finding{}, errNoFinding
}

func showFinding(c *call) error { return c.renderFinding(http.StatusOK, web.FindingDetail{}) }

func (c *call) renderFinding(status int, detail web.FindingDetail) (err error) {
	if detail.Finding, err = c.findingIn(c.rev.Result); err != nil {
		return err
	}
	if detail.Fixes, err = c.rev.Fixes(c.ctx, detail.Finding); err != nil {
		return err
	}
	if diagram.HasEvidence(detail.Finding) {
		if detail.Picture, err = drawGraph(c, evidenceOf(c, detail.Finding)); err != nil {
			return err
		}
	}
	c.base = c.rev.Number // the page shows this revision's evidence and fixes
	return c.render(status, web.FindingPage(c.frame(), detail))
}

// changeFinding saves an edit that concerns the finding as the user saw it, in the form's base revision.
func (c *call) changeFinding(detail web.FindingDetail, summary string, change func(*analysis.Result, analysis.Finding) (*model.Design, error)) error {
	_, err := c.save(summary, func(d *model.Design) error {
		seen, err := c.at(c.number("base", 0))
		if err != nil {
			return err
		}
		finding, err := c.findingIn(seen.Result)
		if err != nil {
			return err
		}
		changed, err := change(seen.Result, finding)
		if err == nil {
			*d = *changed
		}
		return err
	})
	if status, ok := refused(err); ok {
		detail.Refusal = problemLines(err)
		return c.renderFinding(status, detail)
	} else if err != nil {
		return err
	}
	back := c.value("back")
	if strings.Contains(back, "/findings/") || strings.Contains(back, "/expect/") {
		back = "" // the change has taken that page away
	}
	return c.redirect(cmp.Or(back, c.url("/findings")))
}

func applyFix(c *call) error {
	label := c.value("fix")
	return c.changeFinding(web.FindingDetail{}, label, func(r *analysis.Result, finding analysis.Finding) (*model.Design, error) {
		fixes, err := r.Fixes(c.ctx, finding)
		if i := slices.IndexFunc(fixes, func(fix analysis.Fix) bool { return fix.Label == label }); i >= 0 {
			return fixes[i].Apply(r.Design), nil
		}
		return nil, cmp.Or(err, notFound("The finding has no such fix."))
	})
}

func acceptFinding(c *call) error {
	detail := web.FindingDetail{Reason: strings.TrimSpace(strings.ReplaceAll(c.value("reason"), "\r\n", "\n"))}
	if detail.Reason == "" {
		detail.ReasonErrors = []string{"Say why this is tolerated. An auditor will read it."}
		return c.renderFinding(http.StatusUnprocessableEntity, detail)
	}
	summary := "Accept a finding"
	if finding, err := c.findingIn(c.rev.Result); err == nil {
		summary = strings.TrimSuffix("Accept "+finding.Rule+" on "+finding.Subject, " on ")
	}
	return c.changeFinding(detail, summary, func(r *analysis.Result, finding analysis.Finding) (*model.Design, error) {
		return analysis.Accept(r.Design, finding, detail.Reason), nil
	})
}
