package handlers

import (
	"bytes"
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/rolewright/rolewright/enforce"
	"github.com/rolewright/rolewright/internal/decision/authzen"
	"github.com/rolewright/rolewright/internal/decision/publish"
	"github.com/rolewright/rolewright/internal/memory"
	"github.com/rolewright/rolewright/internal/store"
)

// serveBundle answers an enforcer that polls. While nothing changes, the bundle is not even read.
func serveBundle(format publish.Format) func(*call) error {
	return func(c *call) error {
		var bundle store.Bundle
		var err error
		bundle.Hash, err = c.store.BundleHash(c.ctx, c.id, format.Target)
		unchanged := err == nil && strings.Contains(strings.Join(c.r.Header.Values("If-None-Match"), ","), `"`+bundle.Hash+`"`)
		if err == nil && !unchanged {
			bundle, err = published(c, format.Target, bundle.Hash, 1, func(b store.Bundle) (store.Bundle, error) { return b, nil })
		}
		if errors.Is(err, store.ErrNotFound) {
			return notFound("Nothing of this design has been published.")
		} else if err != nil {
			return err
		}
		c.w.Header().Set("ETag", `"`+bundle.Hash+`"`)
		c.w.Header().Set("Cache-Control", "private, no-cache")
		if unchanged {
			c.w.WriteHeader(http.StatusNotModified)
			return nil
		}
		c.w.Header().Set("Content-Type", format.ContentType)
		c.attach(format.File)
		http.ServeContent(c.w, c.r, "", time.Time{}, bytes.NewReader(bundle.Data))
		return nil
	}
}

// decisions is the decision service.
type decisions struct {
	*authzen.Service
	registry *prometheus.Registry
	loading  chan struct{} // has room for one load of something published
}

func newDecisions(log *slog.Logger, budget *memory.Budget) *decisions {
	registry := prometheus.NewRegistry()
	registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	gauge := func(name, help string, of func(memory.Usage) int64) {
		options := prometheus.GaugeOpts{Name: "rolewright_memory_" + name, Help: help}
		registry.MustRegister(prometheus.NewGaugeFunc(options, func() float64 { return float64(of(budget.Usage())) }))
	}
	gauge("budget_bytes", "The memory budget.", func(u memory.Usage) int64 { return u.Limit })
	gauge("working_bytes", "Memory reserved for requests at work.", func(u memory.Usage) int64 { return u.Working })
	gauge("cached_bytes", "The estimated weight of the cache.", func(u memory.Usage) int64 { return u.Cached })
	gauge("waiting_requests", "Requests that wait for memory.", func(u memory.Usage) int64 { return int64(u.Waiting) })
	return &decisions{Service: authzen.New(authzen.Config{Log: log, Registry: registry}), registry: registry, loading: make(chan struct{}, 1)}
}

// publishedKey is how a T that was made from a bundle is cached.
type publishedKey[T any] struct{ hash string }

// published returns what build makes of the bundle in force, whose hash the caller has just read. All enforcers share
// one copy, which weighs so much for each byte of the bundle. It does not queue for memory, and is the last to be evicted.
func published[T any](c *call, target, hash string, perByte int64, build func(store.Bundle) (T, error)) (value T, err error) {
	budget, loading := c.store.Memory(), c.server.decisions.loading
	if value, ok := budget.Get(c.ctx, publishedKey[T]{hash}).(T); ok {
		return value, nil
	}
	select {
	case loading <- struct{}{}:
		defer func() { <-loading }()
	case <-c.ctx.Done():
		return value, c.ctx.Err()
	}
	if value, ok := budget.Get(c.ctx, publishedKey[T]{hash}).(T); ok {
		return value, nil
	}
	bundle, err := c.store.Bundle(c.ctx, c.id, target)
	if err != nil {
		return value, err
	}
	if value, err = build(bundle); err == nil {
		budget.PutUrgent(c.ctx, publishedKey[T]{bundle.Hash}, value, perByte*int64(len(bundle.Data)))
	}
	return value, err
}

// policyPerByte is the memory that a policy holds for each byte of its bundle.
const policyPerByte = 4

// policyInForce returns the published policy of the URL's design, or nil, which denies everything. It
// asks the database each time, so that a publication holds at once on every server.
func (c *call) policyInForce() (*enforce.Policy, error) {
	hash, err := c.store.BundleHash(c.ctx, c.id, publish.Native.Target)
	if errors.Is(err, store.ErrNotFound) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	return published(c, publish.Native.Target, hash, policyPerByte, func(bundle store.Bundle) (*enforce.Policy, error) {
		return enforce.Parse(bundle.Data, enforce.Trust{})
	})
}

func serveDecision(endpoint authzen.Endpoint) func(*call) error {
	return func(c *call) error {
		policy, err := c.policyInForce()
		if err != nil {
			return err
		}
		caller := strings.TrimSuffix(c.actor()+"/"+c.caller.token, "/")
		c.server.decisions.Serve(c.w, c.r, authzen.Point{Policy: policy, Caller: caller}, endpoint)
		return nil
	}
}

func serveDiscovery(c *call) error {
	authzen.Discovery(c.w, c.origin()+c.url("/published/authzen"))
	return nil
}

func serveMetrics(c *call) error {
	promhttp.HandlerFor(c.server.decisions.registry, promhttp.HandlerOpts{}).ServeHTTP(c.w, c.r)
	return nil
}

func serveHealth(c *call) error {
	ctx, cancel := context.WithTimeout(c.ctx, 5*time.Second) // a database that hangs is not well
	defer cancel()
	if err := c.store.Ping(ctx); err != nil {
		return err
	}
	return c.json(http.StatusOK, map[string]string{"status": "ok"})
}
