package handlers

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/internal/design/reuse"
	"github.com/rolewright/rolewright/internal/design/suggest"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/internal/text/words"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

func chooseReuse(c *call) error {
	if c.value("from") != "" {
		source, err := reuseSource(c)
		if err != nil {
			return err
		}
		return offerTypes(c, http.StatusOK, web.ReuseView{Source: source, WithRoles: true})
	}
	designs, err := c.designs()
	if err != nil {
		return err
	}
	f := c.frame()
	designs = slices.DeleteFunc(designs, func(d store.Listing) bool { return d.ID == c.id })
	return c.render(http.StatusOK, web.ReuseSourcesPage(f, web.Paginate(f, designs, web.PageSize)))
}

func reuseSource(c *call) (*store.Revision, error) {
	id, err := strconv.ParseInt(c.value("from"), 10, 64)
	if err != nil {
		return nil, badRequest("Choose a design to copy from.")
	}
	return c.other(id)
}

func offerTypes(c *call, status int, v web.ReuseView) error {
	v.Filter, v.Settled = c.value("q"), map[string]string{}
	for name := range c.r.PostForm {
		if web.IsReuseField(name) {
			v.Settled[name] = c.value(name)
		}
	}
	f, matches := c.frame(), suggest.AnyOf(v.Filter)
	types := slices.DeleteFunc(slices.Clone(v.Source.Design.Types), func(t *model.Type) bool { return !matches(t.Name) })
	return c.render(status, web.ReuseTypesPage(f, v, web.Paginate(f, types, 3*web.PageSize)))
}

// copyTypes shows a copy's conflicts and effects. It makes the copy only as it was last shown.
func copyTypes(c *call) (err error) {
	v := web.ReuseView{Types: c.values("type"), WithRoles: c.value("roles") != ""}
	if v.Source, err = reuseSource(c); err != nil {
		return err
	}
	if c.flag("pick") {
		return offerTypes(c, http.StatusOK, v)
	}
	piece, err := reuse.Extract(v.Source.Index, v.Types, v.WithRoles)
	if err != nil {
		v.Errors = []string{sentence(err.Error())}
		return offerTypes(c, http.StatusUnprocessableEntity, v)
	}
	v.Items = piece.Against(c.rev.Design)
	v.Decisions = reuseDecisions(c, v)
	v.Seen = fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, v.Source.Number, v.Types, v.WithRoles, v.Decisions)))
	merge := func(fork *model.Design) error { return piece.MergeInto(c.ctx, fork, v.Decisions) }

	status := http.StatusOK
	if c.value("copy") != "" && c.value("seen") != v.Seen {
		v.Errors = []string{"Your choices, or the other design, changed since the last preview. Look over this one, and copy again."}
	} else if c.value("copy") != "" {
		if _, err = c.save(reuseSummary(v), merge); err == nil {
			return c.redirect(c.url("/types"))
		}
	}
	if err == nil {
		var outcome *store.Outcome
		if outcome, err = c.preview(merge); err == nil {
			v.Preview, err = web.NewPreview(c.ctx, outcome.Before.Result, outcome.After.Result)
		}
	}
	if refusal, again := refused(err); again {
		status, v.Errors = refusal, problemLines(err)
	} else if err != nil {
		return err
	}
	return c.render(status, web.ReusePlanPage(c.frame(), v))
}

func reuseDecisions(c *call, v web.ReuseView) map[reuse.Key]reuse.Decision {
	decisions := map[reuse.Key]reuse.Decision{}
	for _, item := range v.Items {
		if item.Status != reuse.Conflict {
			continue
		}
		d := reuse.Decision{Choice: reuse.Choice(c.value(web.ReuseChoice.Field(item.Key))), Name: strings.TrimSpace(c.value(web.ReuseName.Field(item.Key)))}
		if !slices.Contains(item.Choices, d.Choice) {
			d.Choice = item.Choices[0]
		}
		if d.Name == "" || d.Choice != reuse.Rename {
			d.Name = item.Name + "_2"
		}
		decisions[item.Key] = d
	}
	return decisions
}

func reuseSummary(v web.ReuseView) string {
	what := strings.Join(v.Types, ", ")
	if len(v.Types) > 3 {
		what = words.Count(len(v.Types), "type")
	}
	return "Copy " + what + " from " + web.DesignName(v.Source.Design.Name)
}
