package handlers

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"os"
	"strconv"
	"time"

	"github.com/a-h/templ"
	"github.com/go-chi/chi/v5"

	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/internal/text/visible"
	"github.com/rolewright/rolewright/web"
)

// call is one request, with what its handler needs.
type call struct {
	w     http.ResponseWriter
	r     *http.Request
	ctx   context.Context // ends when the client leaves
	store *store.Store
	id    int64           // the design in the URL, or 0
	rev   *store.Revision // its newest revision, in a route declared with designRoutes

	server  *Server
	caller  caller
	route   route
	base    int    // the revision that the forms on the next page are made from
	flashed *flash // once it has been taken from its cookie
	effect  *web.Preview
	receipt receipt       // what a repeat of this form is answered with
	turns   chan struct{} // of its account, once it has taken one

	claim    *memory.Claim // on the memory budget, once its body has arrived
	prepared int64         // the part of the claim that is for the route's work on the design
	spooled  *os.File      // most of a large body
	received int64         // the size of that body
	answer   []byte        // to be written when the handler has returned
	sent     int           // bytes of the answer so far
	sendBy   time.Time
}

var errNoDesign = notFound("There is no such design.")

func noRevision(number int) error { return notFound("This design has no revision %d.", number) }

func (c *call) findDesign() error {
	if text := chi.URLParam(c.r, "id"); text != "" {
		id, err := strconv.ParseInt(text, 10, 64)
		if err != nil || id < 1 {
			return errNoDesign
		}
		c.id = id
	}
	return nil
}

func (c *call) loadDesign() (err error) {
	if !c.route.load {
		return nil
	}
	switch c.rev, err = c.store.Current(c.ctx, c.id); {
	case errors.Is(err, store.ErrNotFound):
		return errNoDesign
	case c.route.unanalysed && (tooLarge(err) || errors.Is(err, memory.ErrBusy)):
		return nil
	case tooLarge(err):
		return detour{err, func(c *call) error {
			return c.render(statusOf(err), web.TooLargePage(c.frame(), c.url(""), messageOf(err), c.may(mayExport), c.may(mayDelete)))
		}}
	case err != nil:
		return err
	}
	// A form that comes back, with errors or a preview, is still made from its old
	// revision: what others have saved since must not pass as seen.
	if c.base = c.rev.Number; c.r.Method == http.MethodPost {
		c.base = c.number("base", c.base)
	}
	return c.prepareFor(c.ctx, c.route.effort, c.rev)
}

// listing describes the URL's design without loading it.
func (c *call) listing() (store.Listing, error) {
	listing, err := c.store.Design(c.ctx, c.id)
	if errors.Is(err, store.ErrNotFound) {
		err = errNoDesign
	}
	return listing, err
}

// at returns a revision of the URL's design.
func (c *call) at(number int) (*store.Revision, error) {
	revision, err := c.store.At(c.ctx, c.id, number)
	if errors.Is(err, store.ErrNotFound) {
		return nil, noRevision(number)
	} else if err != nil {
		return nil, err
	}
	return revision, c.prepareFor(c.ctx, c.route.effort, revision)
}

// url returns the address of a page of the URL's design, as in c.url("/roles").
func (c *call) url(path string) string { return designURL(c.id, path) }

func designURL(id int64, path string) string { return fmt.Sprintf("/designs/%d%s", id, path) }

// redirect sends the browser to a page of this server.
func (c *call) redirect(to string) error {
	c.receipt.Location = localPath(to)
	if c.scripted() { // the script goes there itself, so that the page is loaded once
		c.w.Header().Set("Location", c.receipt.Location)
		c.w.WriteHeader(http.StatusNoContent)
		return nil
	}
	http.Redirect(c.w, c.r, c.receipt.Location, http.StatusSeeOther)
	return nil
}

// scripted reports whether static/forms.js sent the request. The form's page is still open then.
func (c *call) scripted() bool { return c.r.Header.Get("Rolewright-Script") != "" }

// render sends a page. Nothing is sent if it cannot be rendered whole.
func (c *call) render(status int, page templ.Component) error {
	var body bytes.Buffer
	if err := page.Render(c.ctx, &body); err != nil {
		return fmt.Errorf("render the page: %w", err)
	}
	return c.send(status, "text/html; charset=utf-8", visible.HTML(body.Bytes()))
}

// json sends a value as JSON.
func (c *call) json(status int, value any) error {
	body, err := json.Marshal(value)
	if err != nil {
		return fmt.Errorf("write JSON: %w", err)
	}
	return c.send(status, "application/json", append(body, '\n'))
}

func (c *call) send(status int, contentType string, body []byte) error {
	c.w.Header().Set("Content-Type", contentType)
	c.w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	c.w.WriteHeader(status)
	c.answer = body
	return nil
}
