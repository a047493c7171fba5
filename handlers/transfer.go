package handlers

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"net/http"
	"os"
	"slices"
	"time"
)

const (
	// A body or an answer of up to this size costs too little to be counted.
	smallTransfer = 256 << 10
	uploadTimeout = 5 * time.Minute // an ordinary body has the HTTP server's shorter limit
	sendTimeout   = 10 * time.Minute
)

// stallTimeout is how long a client may take to read each smallTransfer bytes of an answer.
const stallTimeout = 30 * time.Second

// receive limits the body and, if the request may have to wait for memory, reads all of it first.
// Only then does the HTTP server notice a client that leaves. A large body waits in a temporary file.
func (c *call) receive() error {
	limit := int64(maxForm)
	if c.route.large && c.r.ContentLength != 0 {
		limit = maxUpload
		_ = http.NewResponseController(c.w).SetReadDeadline(time.Now().Add(uploadTimeout)) // if it cannot, the shorter limit stays
	}
	if c.r.ContentLength > limit {
		return unreadable(&http.MaxBytesError{Limit: limit})
	}
	body := http.MaxBytesReader(c.w, c.r.Body, limit)
	if c.r.Body = body; c.r.ContentLength == 0 || c.route.effort == 0 && !c.route.large {
		return nil
	}
	start, err := io.ReadAll(io.LimitReader(body, smallTransfer))
	if err != nil {
		return unreadable(err)
	}
	var rest io.Reader = body
	if len(start) == smallTransfer {
		rest, err = c.spool(body, limit)
	}
	c.r.Body = http.MaxBytesReader(c.w, io.NopCloser(io.MultiReader(bytes.NewReader(start), rest)), limit)
	return err
}

// spool copies the rest of a body to a temporary file, and returns that. Where none can be made, the body stays unread.
func (c *call) spool(body io.Reader, limit int64) (_ io.Reader, err error) {
	if c.spooled, err = os.CreateTemp("", "rolewright-upload-"); err != nil {
		if c.received = c.r.ContentLength; c.received < 0 {
			c.received = limit
		}
		return body, nil
	}
	size, err := io.Copy(c.spooled, body)
	if file, ok := errors.AsType[*fs.PathError](err); ok {
		c.server.Log.Error("an upload cannot be written to a temporary file", "error", file)
		return nil, failWith(http.StatusInsufficientStorage, "The server has no room for the upload. Nothing was saved.")
	} else if err != nil {
		return nil, unreadable(err)
	}
	c.received = smallTransfer + size
	return io.NewSectionReader(c.spooled, 0, size), nil
}

func (c *call) removeTemporaryFiles() {
	if c.spooled != nil {
		c.spooled.Close()
		_ = os.Remove(c.spooled.Name())
	}
	if c.r.MultipartForm != nil {
		_ = c.r.MultipartForm.RemoveAll()
	}
}

// sendAnswer writes what [call.send] was given. By now the request holds no other memory, however slowly its client reads.
func (c *call) sendAnswer() {
	c.rev, c.effect, c.r.Form, c.r.PostForm, c.r.MultipartForm = nil, nil, nil, nil, nil
	if c.claim != nil {
		c.claim.Shrink(int64(len(c.answer)))
	}
	_ = c.write(c.answer) // it fails only if the client has gone
}

// write sends a part of the answer. It gives up on a client that has stopped reading, since the request holds memory.
func (c *call) write(data []byte) error {
	control := http.NewResponseController(c.w)
	if c.sent == 0 {
		c.sendBy = time.Now().Add(sendTimeout)
	}
	for piece := range slices.Chunk(data, smallTransfer) {
		if c.sent <= smallTransfer && c.sent+len(piece) > smallTransfer && c.claim != nil {
			c.claim.Linger()
		}
		c.sent += len(piece)
		_ = control.SetWriteDeadline(time.Now().Add(min(c.server.stallTimeout, time.Until(c.sendBy)))) // if it cannot, the server's limit stays
		if _, err := c.w.Write(piece); err != nil {
			return err
		}
		_ = control.SetWriteDeadline(c.sendBy) // the time until the next part is the server's
	}
	return nil
}
