package handlers

import (
	"fmt"
	"net/http"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/report"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

func listRevisions(c *call) (err error) {
	f := c.frame()
	// Revisions are numbered without gaps, so the newest number counts them.
	page := web.Paged[store.Info]{Paging: web.Paginate(f, make([]struct{}, c.rev.Number), web.PageSize).Paging}
	if page.Items, err = c.store.History(c.ctx, c.id, page.Start(), page.Size); err != nil {
		return err
	}
	return c.render(http.StatusOK, web.HistoryPage(f, page))
}

// revisionRange loads the revisions "from" and "to", by default the newest and the one before.
func revisionRange(c *call) (v web.HistoryView, err error) {
	v.Newest = c.rev.Number
	if v.To, err = c.at(c.number("to", v.Newest)); err != nil {
		return v, err
	}
	if from := c.number("from", v.To.Number-1); from != 0 {
		v.From, err = c.at(from)
	} else {
		v.From = &store.Revision{}
		v.From.Result, err = analysis.Of(c.ctx, model.New(v.To.Design.Name))
	}
	return v, err
}

func showChanges(c *call) error {
	v, err := revisionRange(c)
	if err != nil {
		return err
	}
	if v.Changes, err = web.NewPreview(c.ctx, v.From.Result, v.To.Result); err != nil {
		return err
	}
	return c.render(http.StatusOK, web.HistoryChangesPage(c.frame(), v))
}

func downloadChanges(c *call) error {
	v, err := revisionRange(c)
	if err != nil {
		return err
	}
	return c.sendDifference(fmt.Sprintf("changes-%d-%d", v.From.Number, v.To.Number), report.CSV, v.From.Result, v.To.Result)
}

func downloadRevision(c *call) error {
	number := c.number("revision", 0)
	return c.sendSource(number, fmt.Sprintf("-revision-%d.yaml", number))
}
