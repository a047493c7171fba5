package store

import (
	"context"
	"fmt"
	"time"

	"github.com/rolewright/rolewright/model"
)

// Listing describes a design without loading it.
type Listing struct {
	ID            int64     `json:"id"`
	Name          string    `json:"name"`
	Description   string    `json:"description"` // its start, if it is long
	Revision      int       `json:"revision"`
	Errors        int       `json:"errors"` // findings that have not been accepted
	Warnings      int       `json:"warnings"`
	Updated       time.Time `json:"updated"`
	NeedsApproval bool      `json:"needs_approval"`
}

const selectListing = `SELECT id, name, description, revision, errors, warnings, updated, needs_approval FROM designs `

func (l *Listing) fields() []any {
	return []any{&l.ID, &l.Name, &l.Description, &l.Revision, &l.Errors, &l.Warnings, millis{&l.Updated}, &l.NeedsApproval}
}

// Designs lists all designs, the last changed first.
func (s *Store) Designs(ctx context.Context) ([]Listing, error) {
	return all(s.direct(ctx), (*Listing).fields, selectListing+`ORDER BY updated DESC, id DESC`)
}

// Design describes one design.
func (s *Store) Design(ctx context.Context, id int64) (Listing, error) {
	return s.direct(ctx).listing(id)
}

func (c conn) listing(id int64) (Listing, error) {
	return one(c, (*Listing).fields, selectListing+`WHERE id = $1`, id)
}

// Create stores a new design as its revision 1. The error for a malformed design
// is [model.Problems]. The design must not be changed afterwards.
func (s *Store) Create(ctx context.Context, design *model.Design, author, summary string) (*Revision, error) {
	r, err := analyze(ctx, nil, design.Fork()) // a fork holds no file's syntax tree
	if err != nil {
		return nil, err
	}
	r.Info = Info{Number: 1, Author: author, Summary: clip(summary)}
	data := encode(nil, r)
	if err := r.checkReopens(ctx); err != nil {
		return nil, err
	}
	err = s.write(ctx, func(c conn) (err error) {
		if r.DesignID, err = c.next("design"); err != nil {
			return err
		}
		return c.addRevision(r, data, "design.create")
	})
	if err != nil {
		return nil, fmt.Errorf("create a design: %w", err)
	}
	s.keep(ctx, r)
	return r, nil
}

// Delete removes a design and all that belongs to it, except its entries in the
// audit log. Its id is never used again.
func (s *Store) Delete(ctx context.Context, id int64, by string) error {
	return s.write(ctx, func(c conn) error {
		listing, err := c.listing(id)
		if err != nil {
			return err
		}
		if err := c.exec(`DELETE FROM designs WHERE id = $1`, id); err != nil {
			return err
		}
		return c.record(by, "design.delete", id, "%s, at revision %d", listing.Name, listing.Revision)
	})
}
