package handlers

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"github.com/rolewright/rolewright/codegen"
	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/store"
	"github.com/rolewright/rolewright/model"
	"github.com/rolewright/rolewright/web"
)

// statusError is an error with its status, and a message for the user.
type statusError struct {
	status  int
	message string
}

func (e *statusError) Error() string { return e.message }

func failWith(status int, format string, args ...any) error {
	return &statusError{status, fmt.Sprintf(format, args...)}
}

func notFound(format string, args ...any) error {
	return failWith(http.StatusNotFound, format, args...)
}

func badRequest(format string, args ...any) error {
	return failWith(http.StatusBadRequest, format, args...)
}

// statusClientLeft is what is logged for a request whose client has gone.
const statusClientLeft = 499

// explain gives an error its status and the message that the user may see. This
// is the one place where that is decided.
func explain(err error) (status int, message string) {
	if e, ok := errors.AsType[*statusError](err); ok {
		return e.status, e.message
	}
	if e, ok := errors.AsType[*store.ConflictError](err); ok {
		return http.StatusConflict, sentence(e.Error())
	}
	if e, ok := errors.AsType[model.Problems](err); ok {
		return http.StatusUnprocessableEntity, e.Error()
	}
	if e, ok := errors.AsType[store.Refusal](err); ok {
		return http.StatusUnprocessableEntity, sentence(e.Error())
	}
	if e, ok := errors.AsType[store.Paused](err); ok {
		return http.StatusTooManyRequests, sentence(e.Error())
	}
	if e, ok := errors.AsType[*codegen.Refusal](err); ok {
		return http.StatusUnprocessableEntity, sentence(e.Error())
	}
	if e, ok := errors.AsType[codegen.UnacceptedErrors](err); ok {
		return http.StatusUnprocessableEntity, sentence(e.Error() + "; mend or accept them, or force it")
	}
	if e, ok := errors.AsType[*memory.TooLargeError](err); ok {
		return http.StatusUnprocessableEntity, sentence(e.Error())
	}
	switch {
	case errors.Is(err, memory.ErrBusy):
		return http.StatusServiceUnavailable, "The server is busy with other large work, and has done nothing for this request. Try again in a moment."
	case errors.Is(err, store.ErrNotFound):
		return http.StatusNotFound, "That does not exist, or no longer does."
	case errors.Is(err, store.ErrFull):
		return http.StatusInsufficientStorage, "The database cannot be written; its disk may be full. Nothing was saved, and nothing saved earlier is lost. Try again once there is room."
	case errors.Is(err, store.ErrUnavailable):
		return http.StatusServiceUnavailable, "The database is not available. Nothing saved earlier is lost. Try again in a moment."
	case errors.Is(err, context.DeadlineExceeded):
		return http.StatusServiceUnavailable, "The work took too long, and was stopped."
	case errors.Is(err, context.Canceled):
		return statusClientLeft, "The request was given up."
	}
	return http.StatusInternalServerError, "Something went wrong on the server. Its log has the details."
}

func statusOf(err error) int {
	status, _ := explain(err)
	return status
}

func messageOf(err error) string {
	_, message := explain(err)
	return message
}

// sentence gives an error's text a capital and a full stop.
func sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + strings.TrimSuffix(text[size:], ".") + "."
}

// apiError is the body of an error in a route for programs.
type apiError struct {
	Error    string         `json:"error"`
	Problems model.Problems `json:"problems,omitempty"`
}

// fail answers a request whose handler returned an error.
func (c *call) fail(err error) {
	status, message := explain(err)
	c.logFailure(err)
	if status == http.StatusServiceUnavailable {
		c.retryAfter(5 * time.Second)
	}
	c.w.Header().Del("Content-Disposition")
	c.ctx = context.WithoutCancel(c.ctx) // it may be what failed
	body := apiError{Error: message}
	if status == http.StatusUnprocessableEntity && errors.As(err, &body.Problems) {
		body.Error = "The design is malformed."
	}
	switch detour, ok := errors.AsType[detour](err); {
	case c.route.machine:
		err = c.json(status, body)
	case ok:
		err = detour.answer(c)
	default:
		if _, again := refused(err); (again || errors.Is(err, memory.ErrBusy)) && status >= http.StatusInternalServerError && c.r.Method == http.MethodPost && !c.scripted() {
			message += " Reloading this page sends what you entered again."
		}
		err = c.render(status, web.ErrorPage(c.frame(), status, http.StatusText(status), message))
	}
	if err != nil {
		http.Error(c.w, message, status)
	}
}

func (c *call) retryAfter(wait time.Duration) {
	c.w.Header().Set("Retry-After", strconv.Itoa(int(wait.Seconds())))
}

// logFailure logs an error if it is the server's and not the user's.
func (c *call) logFailure(err error) {
	if err == nil {
		return
	}
	if status := statusOf(err); errors.Is(err, memory.ErrBusy) {
		c.server.Log.Warn("request refused for want of memory", "method", c.r.Method, "path", c.r.URL.Path)
	} else if status >= http.StatusInternalServerError {
		c.server.Log.Error("request failed", "method", c.r.Method, "path", c.r.URL.Path, "status", status, "error", err)
	} else if status == statusClientLeft {
		c.server.Log.Info("work stopped because the client left", "method", c.r.Method, "path", c.r.URL.Path)
	}
}
