package handlers

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/analysis"
	"github.com/rolewright/rolewright/codegen"
	"github.com/rolewright/rolewright/enforce"
	"github.com/rolewright/rolewright/internal/auth/keyfile"
	"github.com/rolewright/rolewright/internal/decision/publish"
	"github.com/rolewright/rolewright/internal/design/delta"
	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

func showPublishing(c *call) error { return c.publishPage(http.StatusOK, web.PublishView{}) }

// publishPage shows the page, with the problem of a form that was refused.
func (c *call) publishPage(status int, refusal web.PublishView) error {
	candidate, err := c.at(c.number("revision", c.rev.Number))
	if err != nil {
		return err
	}
	preview, err := c.store.PreviewPublish(c.ctx, candidate)
	if err != nil {
		return err
	}
	inForce, err := c.analysisAt(preview.InForce())
	if err != nil {
		return err
	}
	difference, err := analysis.DiffContext(c.ctx, inForce, candidate.Result)
	if err != nil {
		return err
	}
	v := web.PublishView{
		PublishPreview: preview, Newest: c.rev.Number,
		Difference: difference, Edits: delta.Edited(inForce.Design, candidate.Design),
		MayPublish: c.may(mayPublish), MayApprove: c.may(mayApprove), IsAuthor: slices.Contains(preview.Authors, c.actor()),
		URL: c.origin() + c.url("/published/"), Local: c.caller.local,
		Problem: refusal.Problem, OfferNewID: refusal.OfferNewID, Comment: c.value("comment"),
	}
	if key := c.server.SigningKey; key != nil {
		v.PublicKey = string(keyfile.EncodePublic(key.Public().(ed25519.PublicKey)))
	}
	return c.render(status, web.PublishPage(c.frame(), v))
}

// outdatedAsConflict gives an outdated preview the status of a conflict. It passes other errors on.
func outdatedAsConflict(err error) error {
	if errors.Is(err, store.ErrPreviewOutdated) {
		return failWith(http.StatusConflict, "%s", messageOf(err))
	}
	return err
}

// analysisAt returns the analysis of a revision. Revision 0 is an empty design.
func (c *call) analysisAt(number int) (*analysis.Result, error) {
	if number == 0 {
		return analysis.Of(c.ctx, model.New(""))
	}
	revision, err := c.at(number)
	if err != nil {
		return nil, err
	}
	return revision.Result, nil
}

func publishRevision(c *call) error {
	p, err := c.publish(c.number("revision", 0), c.flag("force"), c.flag("new_id"))
	return c.conclude(outdatedAsConflict(err), fmt.Sprintf("Revision %d is published, as serial %d.", p.Revision, p.Serial), c.url("/publish"),
		func(status int, problem string) error {
			return c.publishPage(status, web.PublishView{Problem: problem, OfferNewID: errors.As(err, new(bundleIDChange))})
		})
}

// bundleIDChange refuses bundles that enforcers would take for another design's.
type bundleIDChange struct{ store.Refusal }

func (e bundleIDChange) Unwrap() error { return e.Refusal }

// publish puts a revision in force. With force it may have unaccepted errors, as
// may one that has been in force before. With newID, its bundles may name the
// design otherwise than those in force do. A request that carries the digest of
// a preview is held to it.
func (c *call) publish(number int, force, newID bool) (store.Publication, error) {
	revision, err := c.at(number)
	if err != nil {
		return store.Publication{}, err
	}
	earlier, err := c.store.Publications(c.ctx, c.id)
	if err != nil {
		return store.Publication{}, err
	}
	var cost memory.Cost
	for _, target := range codegen.Targets() {
		if slices.ContainsFunc(publish.Formats, func(f publish.Format) bool { return f.Target == target.Name }) {
			cost = cost.Add(exportCost(target, revision))
		}
	}
	if err := memory.Reserve(c.ctx, cost); err != nil {
		return store.Publication{}, err
	}
	force = force || slices.ContainsFunc(earlier, func(p store.Publication) bool { return p.Revision == number })
	return c.store.Publish(c.ctx, revision, c.value(web.PreviewedField), c.actor(), func(serial int64) (id string, bundles map[string][]byte, err error) {
		if bundles, err = publish.BuildAll(c.ctx, revision.Result, publish.Options{Serial: uint64(serial), Key: c.server.SigningKey, Force: force}); err != nil {
			return "", nil, err
		}
		policy, err := enforce.ParseContext(c.ctx, bundles[publish.Native.Target], enforce.Trust{})
		if err != nil {
			return "", nil, err
		}
		if id = policy.Info().ID; len(earlier) > 0 && id != earlier[0].BundleID && !newID {
			return "", nil, bundleIDChange{store.Refusal(fmt.Sprintf("enforcers know this design as %q, so they would refuse a bundle named %q and keep their old policy; "+
				"set the design's id to %[1]q, or publish under the new id", earlier[0].BundleID, id))}
		}
		return id, bundles, nil
	})
}

func approveOrReject(c *call) error {
	a := store.Approval{Revision: c.number("revision", 0), Approved: c.value("verdict") == "approve", Officer: c.actor(), Comment: strings.TrimSpace(c.value("comment"))}
	var err error
	message := fmt.Sprintf("Revision %d is approved.", a.Revision)
	if !a.Approved {
		message = fmt.Sprintf("Revision %d is rejected.", a.Revision)
	}
	if !a.Approved && a.Comment == "" {
		err = store.Refusal("say in the comment why you reject it")
	} else {
		err = c.store.RecordApproval(c.ctx, c.id, a, c.value(web.PreviewedField))
	}
	return c.conclude(outdatedAsConflict(err), message, web.Address(c.url("/publish"), "revision", strconv.Itoa(a.Revision)),
		func(status int, problem string) error {
			return c.publishPage(status, web.PublishView{Problem: problem})
		})
}
