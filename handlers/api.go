package handlers

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/model"
)

func apiListDesigns(c *call) error {
	designs, err := c.designs()
	if err != nil {
		return err
	}
	return c.json(http.StatusOK, map[string]any{"designs": designs})
}

func apiShowDesign(c *call) error {
	listing, err := c.listing()
	if err != nil {
		return err
	}
	return c.json(http.StatusOK, listing)
}

// pushed is the answer to a design that was sent.
type pushed struct {
	ID          int64 `json:"id"`
	Revision    int   `json:"revision"` // the newest that is stored
	Changed     bool  `json:"changed"`
	Errors      int   `json:"errors"`
	Warnings    int   `json:"warnings"`
	GainsAccess bool  `json:"gains_access"`
}

// pushedOf describes a revision that may have been stored already. So only a client that leaves
// stops it, and not the memory budget, whose answer would say to send the design again.
func (c *call) pushedOf(before *analysis.Result, after *store.Revision) (p pushed, err error) {
	p = pushed{ID: after.DesignID, Revision: after.Number, Changed: before != after.Result}
	if p.Errors, p.Warnings = after.Counts(); p.Changed {
		p.GainsAccess, err = analysis.GainsAccessContext(c.r.Context(), before, after.Result)
	}
	return p, err
}

func (c *call) sentDesign() (*model.Design, error) {
	body, err := c.body()
	if err != nil {
		return nil, err
	}
	return store.Parse(c.ctx, "", body)
}

func apiCreateDesign(c *call) error {
	design, err := c.sentDesign()
	if err != nil {
		return err
	}
	nothing, err := c.analysisAt(0)
	if err != nil {
		return err
	}
	revision, err := c.create(design, cmp.Or(c.value("summary"), "Create through the API"))
	if err != nil {
		return err
	}
	answer, err := c.pushedOf(nothing, revision)
	if err != nil {
		return err
	}
	c.w.Header().Set("Location", apiPath+designURL(revision.DesignID, ""))
	return c.json(http.StatusCreated, answer)
}

func apiPush(c *call) error {
	base, err := c.parameter("base", 0)
	if c.value("base") == "latest" {
		base = c.rev.Number
	} else if err != nil || base < 1 || base > c.rev.Number {
		return badRequest("Give base: the revision from which the design was made, up to %d, or \"latest\" to replace whatever is there.", c.rev.Number)
	}
	design, err := c.sentDesign()
	if err != nil {
		return err
	}
	save, dryRun := c.store.Save, c.flag("dry_run")
	if dryRun {
		save = c.store.Preview
	}
	outcome, err := save(c.ctx, store.Change{
		Design: c.id, Base: base, Author: c.actor(), Summary: cmp.Or(c.value("summary"), "Push through the API"),
		Edit: func(fork *model.Design) error { *fork = *design; return nil },
	})
	if err != nil {
		return err
	}
	answer, err := c.pushedOf(outcome.Before.Result, outcome.After)
	if err != nil {
		return err
	} else if dryRun {
		answer.Revision = outcome.Before.Number
	}
	return c.json(http.StatusOK, answer)
}

// parameter returns a whole number from the query, or fallback if there is none.
// Unlike a page, a program is told of its mistake and not given a default.
func (c *call) parameter(name string, fallback int) (int, error) {
	if !c.r.Form.Has(name) {
		return fallback, nil
	}
	if n := c.number(name, -1); n >= 0 {
		return n, nil
	}
	return 0, badRequest("The parameter %s must be a whole number.", name)
}

// selectRevision moves c.rev to the revision that a parameter names, if it is given.
func (c *call) selectRevision(name string) error {
	number, err := c.parameter(name, c.rev.Number)
	if err == nil {
		c.rev, err = c.at(number)
	}
	if err == nil {
		c.w.Header().Set("Rolewright-Revision", strconv.Itoa(number))
	}
	return err
}

func apiSource(c *call) error {
	listing, err := c.listing()
	if err != nil {
		return err
	}
	number, err := c.parameter("revision", listing.Revision)
	if err != nil {
		return err
	}
	c.w.Header().Set("Rolewright-Revision", strconv.Itoa(number))
	return c.sendSource(number, ".yaml")
}

func apiExport(c *call) error {
	if c.value("target") == "" {
		return badRequest("Give a target.")
	}
	if err := c.selectRevision("revision"); err != nil {
		return err
	}
	return downloadExport(c)
}

func apiRevisions(c *call) error {
	const pageSize = 100
	listing, err := c.listing()
	if err != nil {
		return err
	}
	before, err := c.parameter("before", listing.Revision+1)
	if err != nil {
		return err
	}
	revisions, err := c.store.HistoryBefore(c.ctx, c.id, before, pageSize)
	if err != nil {
		return err
	}
	return c.json(http.StatusOK, map[string]any{"revisions": revisions})
}

func apiPublications(c *call) error {
	publications, err := c.store.Publications(c.ctx, c.id)
	if err != nil {
		return err
	}
	approvals, err := c.store.Approvals(c.ctx, c.id)
	if err != nil {
		return err
	}
	return c.json(http.StatusOK, map[string]any{"publications": publications, "approvals": approvals})
}

func apiPublish(c *call) error {
	var request struct {
		Revision int  `json:"revision"`
		Force    bool `json:"force"`
		NewID    bool `json:"new_id"`
	}
	body, err := c.body()
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&request); err != nil {
		return unreadable(fmt.Errorf(`send JSON such as {"revision": 3}: %w`, err))
	}
	if request.Revision < 1 {
		return badRequest("Give the revision to publish.")
	}
	publication, err := c.publish(request.Revision, request.Force, request.NewID)
	if err != nil {
		return err
	}
	return c.json(http.StatusCreated, publication)
}
