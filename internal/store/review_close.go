package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/internal/design/renames"
	"github.com/rolewright/rolewright/model"
)

// Closing names a review to close.
type Closing struct {
	Design, Review int64
	// ReplacedUsers and ReplacedRoles name those that seem to have been renamed
	// since the review opened, but were replaced by others. Their verdicts do not
	// pass to the new names.
	ReplacedUsers, ReplacedRoles []string
}

// ClosePreview is what closing a review would do. Its verdicts are marked as Removed already.
type ClosePreview struct {
	*ReviewDetail
	Difference *analysis.Difference
	Digest     string // of the verdicts and their effect

	change Change
}

// PreviewClose returns what closing a review would do. It refuses a closed review.
func (s *Store) PreviewClose(ctx context.Context, closing Closing) (*ClosePreview, error) {
	for {
		p, err := s.previewClose(ctx, closing)
		if !isConcurrentChange(err) {
			return p, err
		}
	}
}

func isConcurrentChange(err error) bool {
	return errors.Is(err, errStateChanged) || errors.As(err, new(*ConflictError))
}

func (s *Store) previewClose(ctx context.Context, closing Closing) (*ClosePreview, error) {
	d, err := s.Review(ctx, closing.Design, closing.Review)
	if err != nil {
		return nil, err
	}
	if err := d.checkOpen(); err != nil {
		return nil, err
	}
	d.Renames = renames.Set{Users: without(d.Renames.Users, closing.ReplacedUsers), Roles: without(d.Renames.Roles, closing.ReplacedRoles)}
	d.followRenames()
	p := &ClosePreview{ReviewDetail: d, change: Change{
		Design: d.DesignID, Base: d.Latest.Number, Summary: fmt.Sprintf("Revoke roles after %q", d.Title),
		Edit: func(fork *model.Design) error { revokeRoles(fork, d.Verdicts); return nil },
	}}
	outcome, err := s.Preview(ctx, p.change)
	if err != nil {
		return nil, err
	}
	if outcome.Before.stamp != d.Latest.stamp {
		return nil, errStateChanged
	}
	if p.Difference, err = analysis.DiffContext(ctx, outcome.Before.Result, outcome.After.Result); err != nil {
		return nil, err
	}
	var shown []any
	for _, v := range d.Verdicts {
		if shown = append(shown, v.Assignment, v.Decision); v.Choice == Revoke {
			shown = append(shown, v.LatestUser, v.LatestRole, v.Removed, InheritedThrough(outcome.After.Index, v.LatestUser, v.LatestRole))
		}
	}
	for _, change := range p.Difference.Users {
		shown = append(shown, change.Name, change)
	}
	p.Digest = digestOf(shown...)
	return p, nil
}

// without marks replaced users or roles as gone.
func without(names renames.Names, replaced []string) renames.Names {
	names = maps.Clone(names)
	for _, name := range replaced {
		if _, renamed := names[name]; renamed {
			names[name] = ""
		}
	}
	return names
}

// InheritedThrough returns the other roles of a user that inherit from a role.
func InheritedThrough(design *model.Index, user, role string) (through []string) {
	userID, hasUser := design.User(user)
	roleID, hasRole := design.Node(role)
	if !hasUser || !hasRole {
		return nil
	}
	for _, name := range heldBy(design.Users[userID].User) {
		if held, _ := design.Node(name); held != roleID && slices.Contains(design.Ancestors(held), roleID) {
			through = append(through, name)
		}
	}
	return through
}

// heldBy returns the roles that a user holds, with a condition or without.
func heldBy(user *model.User) []string {
	roles := slices.Clone(user.Roles)
	for _, c := range user.Conditional {
		if !slices.Contains(roles, c.Role) {
			roles = append(roles, c.Role)
		}
	}
	return roles
}

// revokeRoles carries out verdicts, and marks those that took a role away.
func revokeRoles(fork *model.Design, verdicts []Verdict) {
	positions := make(map[string]int, len(fork.Users))
	for i, user := range fork.Users {
		positions[user.Name] = i
	}
	for i, v := range verdicts {
		if at, ok := positions[v.LatestUser]; ok && v.Choice == Revoke && slices.Contains(heldBy(fork.Users[at]), v.LatestRole) {
			user := model.Copy(fork.Users[at])
			user.Roles = slices.DeleteFunc(user.Roles, func(role string) bool { return role == v.LatestRole })
			user.Conditional = slices.DeleteFunc(slices.Clone(user.Conditional), func(c *model.ConditionalRole) bool { return c.Role == v.LatestRole })
			fork.Users[at], verdicts[i].Removed = user, true
		}
	}
}

// CloseReview ends a review and, in the same transaction, saves a revision without
// the roles that it revoked. If previewed is not empty and is not the digest of
// what that does, it returns ErrPreviewOutdated.
func (s *Store) CloseReview(ctx context.Context, closing Closing, previewed, by string) (*Outcome, error) {
	for {
		p, err := s.PreviewClose(ctx, closing)
		if err != nil {
			return nil, err
		}
		if err := checkDigest(previewed, p.Digest); err != nil {
			return nil, err
		}
		p.change.Author = by
		p.change.also = func(c conn, saved Info) error { return c.closeReview(p.ReviewDetail, saved.Number, by) }
		outcome, err := s.Save(ctx, p.change)
		if err == nil && !outcome.Changed() {
			err = s.write(ctx, func(c conn) error { return c.closeReview(p.ReviewDetail, 0, by) })
		}
		if !isConcurrentChange(err) {
			return outcome, err
		}
	}
}

// closeReview runs in the transaction that saved the revision result, if there is
// one. It fails unless the verdicts and the design are still those of d.
func (c conn) closeReview(d *ReviewDetail, result int, by string) error {
	stored, storedErr := c.review(d.DesignID, d.ID)
	newest, newestErr := c.newest(d.DesignID)
	if err := cmp.Or(storedErr, newestErr, stored.checkOpen(), c.stillStored(d.Latest.Info)); err != nil {
		return err
	}
	if stored.changes != d.changes || newest.Number != d.Latest.Number+bit(result != 0) {
		return errStateChanged
	}
	removed := 0
	for _, v := range d.Verdicts {
		if !v.Removed && v.LatestUser == v.User && v.LatestRole == v.Role {
			continue
		}
		removed += bit(v.Removed)
		err := c.exec(`UPDATE verdicts SET removed = $4, closed_holder = $5, closed_role = $6 WHERE review_id = $1 AND holder = $2 AND role = $3`,
			d.ID, v.User, v.Role, bit(v.Removed), v.LatestUser, v.LatestRole)
		if err != nil {
			return err
		}
	}
	err := c.exec(`UPDATE reviews SET closed_by = $2, closed = $3, result = $4, closed_revision = $5 WHERE id = $1`, d.ID, by, now().UnixMilli(), result, newest.Number)
	if err != nil {
		return err
	}
	return c.record(by, "review.close", d.DesignID, "review %d; roles revoked: %d", d.ID, removed)
}
