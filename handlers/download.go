package handlers

import (
	"errors"
	"fmt"
	"io"
	"mime"
	"net/http"

	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/model"
)

// download sends a file to be saved, once the audit log has recorded it.
func (c *call) download(filename, contentType string, data []byte) error {
	if err := c.export(filename); err != nil {
		return err
	}
	return c.send(http.StatusOK, contentType, data)
}

// sendSource sends a revision's design file, which is named after the design. That needs
// no analysis, so it works for a design that is too large for the memory budget.
func (c *call) sendSource(number int, suffix string) error {
	design, err := c.store.Source(c.ctx, c.id, number)
	if errors.Is(err, store.ErrNotFound) {
		return noRevision(number)
	} else if err != nil {
		return err
	}
	text, err := model.MarshalContext(c.ctx, design)
	if err != nil {
		return err
	}
	if err := c.exportAt(fileStem(design.Name)+suffix, number); err != nil {
		return err
	}
	return c.send(http.StatusOK, "application/yaml", text)
}

// export records a download in the audit log, and marks the response as one.
func (c *call) export(filename string) error {
	if c.rev == nil {
		return c.exportAt(filename, 0)
	}
	return c.exportAt(filename, c.rev.Number)
}

func (c *call) exportAt(filename string, revision int) error {
	detail := filename
	if revision > 0 {
		detail = fmt.Sprintf("%s, at revision %d", filename, revision)
	}
	if err := c.store.Record(c.ctx, c.actor(), "design.export", c.id, detail); err != nil {
		return err
	}
	c.attach(filename)
	return nil
}

func (c *call) attach(filename string) {
	c.w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": filename}))
}

// stream sends a body as it is written, for one that may be too large to hold. A failure
// before the first byte is returned. After that the status has gone, so a failure breaks the
// connection, and the client cannot take the part for the whole.
func (c *call) stream(contentType string, write func(io.Writer) error) (err error) {
	defer func() {
		if err != nil && c.sent > 0 {
			c.logFailure(c.stoppedFor(err))
			panic(http.ErrAbortHandler)
		}
	}()
	defer stop.Catch(&err)
	c.w.Header().Set("Content-Type", contentType)
	return write(streamed{c})
}

type streamed struct{ *call }

// Write does not return if it fails, so that the work ends when the client leaves.
func (s streamed) Write(data []byte) (int, error) {
	stop.If(s.ctx)
	if err := s.write(data); err != nil {
		stop.With(failWith(statusClientLeft, "%v", err))
	}
	return len(data), nil
}
