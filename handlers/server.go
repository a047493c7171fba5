// Package handlers is the web application: its routes, sign-in, forms in, and
// pages and JSON out.
//
// Each area declares its routes in a file named *_routes.go, each with the action
// that guards it. A handler is a func(*call) error. Before it runs, the request has
// been authorised, its form parsed, its design loaded and memory reserved for its
// work; an error that it returns becomes an error page.
package handlers

import (
	"context"
	"crypto/ed25519"
	"crypto/x509"
	"fmt"
	"log/slog"
	"net/http"
	"net/netip"
	"net/url"
	"runtime/debug"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
	"github.com/gorilla/sessions"

	"github.com/rolewright/rolewright/internal/auth/access"
	"github.com/rolewright/rolewright/internal/auth/openid"
	"github.com/rolewright/rolewright/internal/store"
)

// Config is what a [Server] needs. Only Store is required.
type Config struct {
	Store *store.Store
	Log   *slog.Logger
	// DecisionLog gets a record of each answer of the decision service.
	DecisionLog *slog.Logger
	// SigningKey signs the bundles that are published.
	SigningKey ed25519.PrivateKey

	// With any of the following, sign-in is required whether or not there are accounts.

	// URL is where people reach the server: a scheme and a host.
	URL *url.URL
	// Certificate is the one with which the server speaks TLS. It answers to its names.
	Certificate *x509.Certificate
	// Proxies are the only peers from which requests are taken, and are believed
	// about the client's address.
	Proxies []netip.Prefix
	// OpenID lets people sign in through a provider. It needs URL.
	OpenID *openid.Client
	// OpenIDRole is the role of an account that the provider's first sign-in makes.
	OpenIDRole access.Role
	// NoPasswords leaves the provider as the only way to sign in.
	NoPasswords bool
}

// Server is the web application. It keeps no state of its own, so several may
// share a database.
type Server struct {
	Config
	router    chi.Router
	cookies   *sessions.CookieStore
	origins   *http.CrossOriginProtection
	policy    *access.Policy
	guarded   atomic.Bool // sign-in is required; once set, it stays so
	decisions *decisions
	turns     sync.Map // see [call.takeTurn]

	stallTimeout time.Duration
}

// workTimeout bounds the work for one request.
const workTimeout = 5 * time.Minute

// New returns the web application.
func New(ctx context.Context, config Config) (*Server, error) {
	if config.Log == nil {
		config.Log = slog.Default()
	}
	s := &Server{Config: config, router: chi.NewRouter(), origins: http.NewCrossOriginProtection(), stallTimeout: stallTimeout}
	var err error
	if s.cookies, err = newCookies(ctx, config); err != nil {
		return nil, err
	}
	if s.policy, err = access.Load(ctx); err != nil {
		return nil, err
	}
	if config.URL != nil {
		if err := s.origins.AddTrustedOrigin(config.URL.String()); err != nil {
			return nil, err
		}
	}
	s.guarded.Store(config.Exposed())
	s.decisions = newDecisions(config.DecisionLog, config.Store.Memory())
	s.router.Use(middleware.StripSlashes, middleware.GetHead)
	for _, r := range routes {
		if err := s.checkRule(r); err != nil {
			return nil, fmt.Errorf("the route %s %s: %w", r.method, r.pattern, err)
		}
		s.router.Method(r.method, "/"+strings.Trim(r.pattern, "/"), s.handler(r))
	}
	s.router.NotFound(s.refusal(notFound("There is no such page.")))
	s.router.MethodNotAllowed(s.refusal(failWith(http.StatusMethodNotAllowed, "This address does not take that kind of request.")))
	return s, nil
}

// checkRule makes sure that a route is guarded by an action that fits it.
func (s *Server) checkRule(r route) error {
	switch {
	case !s.policy.Knows(r.action):
		return fmt.Errorf("no rule covers its action %q", r.action)
	case r.action.OnDesign() && !strings.Contains(r.pattern, "{id}"):
		return fmt.Errorf("%s needs a design in the URL", r.action)
	}
	return nil
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.secure(w.Header())
	if err := s.checkOrigin(r); err != nil {
		s.Log.Warn("refused", "reason", err, "address", s.clientAddress(r), "host", r.Host, "path", r.URL.Path)
		// Plain text: a page would name this server's designs and accounts to the other site.
		http.Error(w, err.Error(), statusOf(err))
		return
	}
	s.router.ServeHTTP(w, r)
}

func (s *Server) refusal(err error) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		machine := strings.HasPrefix(r.URL.Path, "/api/")
		s.handler(route{action: anyone, machine: machine, handle: func(*call) error { return err }})(w, r)
	}
}

func (s *Server) handler(rt route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		ctx, cancel := context.WithTimeout(r.Context(), workTimeout)
		defer cancel()
		c := &call{server: s, route: rt, store: s.Store, ctx: ctx, r: r.WithContext(ctx), w: w}
		defer c.endClaim()
		if err := c.run(); err != nil {
			c.fail(c.stoppedFor(err))
		}
		c.sendAnswer()
	}
}

// run takes a request from its guard to its handler. Nothing is read or loaded
// for a request that is not allowed.
func (c *call) run() (err error) {
	defer func() {
		if c.turns != nil {
			<-c.turns
		}
		c.removeTemporaryFiles()
		if cause := recover(); cause == any(http.ErrAbortHandler) {
			panic(cause)
		} else if cause != nil {
			err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
		}
	}()
	for _, step := range [...]func() error{c.identify, c.findDesign, c.authorize, c.takeTurn, c.receive, c.beginClaim, c.readForm, c.checkParameters} {
		if err := step(); err != nil {
			return err
		}
	}
	// The design is loaded later, since the form's first sending may have deleted it.
	return c.once(func() error {
		if err := c.loadDesign(); err != nil {
			return err
		}
		return c.route.handle(c)
	})
}
