package handlers

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"

	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/web"
)

// receipt is what a form that has had its effect answers, each time that it is sent.
type receipt struct {
	Location string
	Flash    flash
}

// once runs a request's handler, unless the same form, from the same page, has had
// its effect already: then the browser is sent where it was sent the first time.
// A handler that redirects has had its effect. One that shows a page has had none,
// unless it sets c.receipt.
func (c *call) once(handle func() error) error {
	if c.r.Method != http.MethodPost || c.route.machine || c.route.action == anyone ||
		c.r.PostForm.Get(web.OnceField) == "" || c.r.PostForm.Get("do") == web.DoPreview {
		return handle()
	}
	hash, err := c.fingerprint()
	if err != nil {
		return err
	}
	resume := memory.Idle(c.ctx) // a repeat waits here for the first sending
	claim, answer, err := c.store.ClaimSubmission(c.ctx, hash)
	resume()
	var earlier receipt
	switch {
	case c.ctx.Err() != nil && claim == nil:
		return c.ctx.Err()
	case err != nil:
		// The database cannot be written. The handler finds that too, and keeps what was typed.
		return handle()
	case json.Unmarshal([]byte(answer), &earlier) == nil:
		if earlier.Flash.Message != "" {
			c.setFlash(earlier.Flash)
		}
		return c.redirect(earlier.Location)
	}
	defer func() {
		var answer []byte
		if c.receipt.Location != "" {
			answer, _ = json.Marshal(c.receipt) // plain data
		}
		if claim != nil {
			c.logFailure(claim.Settle(c.ctx, string(answer)))
		}
	}()
	return handle()
}

// fingerprint identifies a submission. It covers all the fields, since a page that
// the browser has kept may be changed and sent again. Passwords are left out, so
// that the database holds no quick hash of one.
func (c *call) fingerprint() (string, error) {
	fields := maps.Clone(c.r.PostForm)
	fields.Del("password")
	fields.Del("current")
	hash := sha256.New()
	fmt.Fprintf(hash, "%q %q %q", c.actor(), c.r.URL.RequestURI(), fields.Encode())
	if c.r.MultipartForm != nil {
		for _, field := range slices.Sorted(maps.Keys(c.r.MultipartForm.File)) {
			for _, header := range c.r.MultipartForm.File[field] {
				fmt.Fprintf(hash, " %q %q %d ", field, header.Filename, header.Size)
				file, err := header.Open()
				if err != nil {
					return "", err
				}
				_, err = io.Copy(hash, file)
				if file.Close(); err != nil {
					return "", err
				}
			}
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil)), nil
}
