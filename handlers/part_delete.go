package handlers

import (
	"net/http"

	"github.com/rolewright/rolewright/internal/design/edit"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

func (k *partKind) confirmDelete(c *call) error {
	p, err := k.request(c)
	if err != nil {
		return err
	}
	return p.renderDelete(http.StatusOK)
}

// renderDelete tries the deletion on the newest revision, and shows what it does.
func (p *partRequest) renderDelete(status int) error {
	at, err := p.load()
	if err != nil {
		return err
	}
	fork := p.rev.Design.Fork()
	dependents, err := edit.Delete(p.ctx, fork, at)
	if err != nil {
		return err
	}
	after, err := p.rev.Update(p.ctx, fork)
	if err != nil {
		return err
	}
	if p.draft.Preview, err = web.NewPreview(p.ctx, p.rev.Result, after); err != nil {
		return err
	}
	p.base = p.rev.Number
	return p.render(status, web.DeletePage(p.frame(), p.draft, dependents))
}

func (k *partKind) delete(c *call) error {
	p, err := k.request(c)
	if err != nil {
		return err
	}
	_, err = c.save("Delete "+p.title(p.draft.Name), func(d *model.Design) error {
		at, found := p.find(d)
		if !found {
			return notFound("The design has no such %s.", k.noun)
		}
		_, err := edit.Delete(p.ctx, d, at)
		return err
	})
	if status, ok := refused(err); ok {
		p.draft.Problems = problemsOf(err)
		return p.renderDelete(status)
	} else if err != nil {
		return err
	}
	return c.redirect(p.draft.ListURL)
}
