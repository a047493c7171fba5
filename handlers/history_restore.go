package handlers

import (
	"fmt"
	"net/http"

	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

func confirmRestore(c *call) error { return askToRestore(c, http.StatusOK, nil) }

func askToRestore(c *call, status int, errors []string) error {
	old, err := c.at(c.number("revision", 0))
	if err != nil {
		return err
	}
	changes, err := web.NewPreview(c.ctx, c.rev.Result, old.Result)
	if err != nil {
		return err
	}
	c.base = c.rev.Number // the page shows the difference from this one
	return c.render(status, web.HistoryRestorePage(c.frame(), web.HistoryView{From: c.rev, To: old, Changes: changes, Newest: c.rev.Number, Errors: errors}))
}

func restoreRevision(c *call) error {
	old, err := c.at(c.number("revision", 0))
	if err != nil {
		return err
	}
	// Merging with newer work would give a design that is neither revision.
	if c.base != c.rev.Number {
		return askToRestore(c, http.StatusConflict, []string{fmt.Sprintf("%s has saved revision %d meanwhile. Restoring now undoes that too, as shown below.", c.rev.Author, c.rev.Number)})
	}
	_, err = c.save(fmt.Sprintf("Restore revision %d", old.Number), func(fork *model.Design) error {
		*fork = *old.Design.Fork()
		return nil
	})
	if status, again := refused(err); again {
		return askToRestore(c, status, problemLines(err))
	} else if err != nil {
		return err
	}
	return c.redirect(c.url("/history"))
}
