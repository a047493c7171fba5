package handlers

import (
	"context"
	"crypto/rand"
	"strconv"
	"time"

	"github.com/rolewright/rolewright/static"
	"github.com/rolewright/rolewright/web"
)

func init() {
	machineRoutes(get("/static/*", anyone, func(c *call) error {
		static.Handler().ServeHTTP(c.w, c.r)
		return nil
	}).unidentified())
}

// frame returns what every page knows of its request. The first use takes the
// flash. Take it anew after a save, which may change the base of the page's forms.
func (c *call) frame() web.Frame {
	f := web.Frame{URL: c.r.URL, ReadOnly: !c.may(mayCreate), Scripted: c.scripted()}
	if c.caller.local || c.caller.account != nil {
		f.Once = rand.Text()
	}
	c.addAccount(&f)
	if c.rev != nil {
		f.ReadOnly = !c.may(mayEdit)
		f.Design = &web.DesignInfo{ID: strconv.FormatInt(c.id, 10), Revision: int64(c.base), Index: c.rev.Index}
		f.Design.Errors, f.Design.Warnings = c.rev.Counts()
	}
	if c.flashed == nil {
		c.flashed = new(c.takeFlash())
		c.effect = c.effectOf(*c.flashed)
	}
	if c.flashed.Message != "" {
		f.Flashes, f.Saved = []web.Flash{{Tone: web.Good, Text: c.flashed.Message}}, c.effect
	}
	return f
}

// effectOf returns what the save in a flash changed, or nil.
func (c *call) effectOf(f flash) *web.Preview {
	if c.rev == nil || f.Design != c.id || f.Revision < 2 {
		return nil
	}
	before, err := c.at(f.Revision - 1)
	if err != nil {
		return nil // the page is worth showing without it
	}
	after, err := c.at(f.Revision)
	if err != nil {
		return nil
	}
	const patience = 2 * time.Second // the page itself is cheap, and must not wait long
	soon, cancel := context.WithTimeout(c.ctx, patience)
	defer cancel()
	if c.prepareFor(soon, comparing, after) != nil {
		return nil
	}
	effect, _ := web.NewPreview(c.ctx, before.Result, after.Result) // nil if it fails
	return effect
}
