package enforce_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/rolewright/rolewright/enforce"
)

func TestBadBundlesLeaveTheLastGoodOne(t *testing.T) {
	enforcer := enforce.New(enforce.Trust{Keys: publicKeys(ourKey)})
	if err := enforcer.Load(seal(shop, ourKey)); err != nil {
		t.Fatal(err)
	}
	good, newer := enforcer.Policy(), edited("serial|5", "serial|6")
	malformed := func(old, text string) []byte { return seal(edited("serial|5", "serial|6", old, text), ourKey) }
	for _, c := range []struct {
		bundle []byte
		kind   error
		text   string
	}{
		{seal(shop, ourKey), nil, ""},
		{seal(newer, nil), enforce.ErrUntrusted, "not signed"},
		{seal(newer, otherKey), enforce.ErrUntrusted, "another key"},
		{seal(edited("id|shop", "id|bank"), ourKey), enforce.ErrForeign, `"bank", not "shop"`},
		{seal(edited("serial|5", "serial|4"), ourKey), enforce.ErrStale, "4 is lower than 5"},
		{seal(edited("Clerk|0-1", "Clerk|0-2"), ourKey), enforce.ErrStale, "other content"},
		{bytes.ReplaceAll(seal(newer, ourKey), []byte("\n"), []byte("\r\n")), enforce.ErrDamaged, "CRLF"},
		{append([]byte("\uFEFF"), seal(newer, ourKey)...), enforce.ErrDamaged, "byte order mark"},
		{malformed("bundle|1", "bundle|3"), enforce.ErrDamaged, `line 1: its format is version "3"`},
		{malformed("id|shop\n", ""), enforce.ErrDamaged, `line 2: expected "id"`},
		{malformed("Clerk|0-1", "Clerk|0-4"), enforce.ErrDamaged, `line 8: "0-4"`},
		{malformed("Clerk|0-1", "Clerk|1,0"), enforce.ErrDamaged, "out of order"},
		{malformed("Clerk|0-1|-", "Clerk|0-1"), enforce.ErrDamaged, "takes 3 fields"},
		{malformed("role|Approver", "role|Clerk"), enforce.ErrDamaged, "comes twice"},
		{malformed("exclusion|", "exclusion|Four eyes|1|0|1\nexclusion|"), enforce.ErrDamaged, "comes twice"},
		{malformed("ann|single", "ann|both"), enforce.ErrDamaged, "neither"},
		{malformed("exclusion|", "rule|"), enforce.ErrDamaged, "line 12 is of an unknown kind"},
	} {
		err := enforcer.Load(c.bundle)
		if !errors.Is(err, c.kind) || !strings.Contains(fmt.Sprint(err), c.text) || enforcer.Policy() != good {
			t.Errorf("want %v (%s) and the same policy, got %v", c.kind, c.text, err)
		}
	}
}

func TestTrustHoldsFromTheFirstBundle(t *testing.T) {
	for want, trust := range map[error]enforce.Trust{enforce.ErrForeign: {ID: "bank"}, enforce.ErrStale: {MinSerial: 6}} {
		if err := enforce.New(trust).Load(seal(shop, nil)); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestEveryTruncationAndAlteredByteIsRefused(t *testing.T) {
	for _, bundle := range [][]byte{seal(shop, nil), seal(shop, ourKey)} {
		for i := range bundle {
			for _, flip := range []byte{0x01, 0x20} {
				altered := bytes.Clone(bundle)
				altered[i] ^= flip
				for _, bad := range [][]byte{bundle[:i], altered} {
					if _, err := enforce.Parse(bad, enforce.Trust{}); !errors.Is(err, enforce.ErrDamaged) {
						t.Fatalf("at byte %d: got %v", i, err)
					}
				}
			}
		}
	}
}

// Odd serials number the operations the other way round, so a decision that mixed
// two policies would be wrong. They also let Clerk set the clock.
func TestSwapUnderLoad(t *testing.T) {
	version := func(serial int) string {
		text := fmt.Sprintf("rolewright-bundle|1\nid|shop\nserial|%d\n", serial)
		if serial%2 == 0 {
			return text + "operation|A.yes|A|yes\noperation|A.no|A|no\noperation|A.odd|A|odd\nrole|Clerk|0|-\nuser|ann|single|0|-\n"
		}
		return text + "operation|A.no|A|no\noperation|A.yes|A|yes\noperation|A.odd|A|odd\nrole|Boss|0|-\nrole|Clerk|1-2|-\nuser|ann|single|1|-\n"
	}
	enforcer, ann := loaded(t, version(0)), enforce.User("ann")
	session, _ := enforcer.Session(ann)
	var (
		done    atomic.Bool
		rounds  atomic.Int64
		readers sync.WaitGroup
	)
	for range 4 {
		readers.Go(func() {
			for ; !done.Load(); rounds.Add(1) {
				p := enforcer.Policy()
				if session.Check("A.yes") != nil || session.Check("A.no") == nil || enforcer.Check(ann, "A.no") == nil ||
					p.Allows("Clerk", "A.odd") != (p.Info().Serial%2 == 1) {
					t.Error("wrong answer")
					done.Store(true)
				}
			}
		})
	}
	for serial := 1; !done.Load(); serial++ {
		if enforcer.Load(seal(version(serial), nil)[:60]) == nil || enforcer.Load(seal(version(serial), nil)) != nil {
			t.Errorf("serial %d: wrong bundle taken", serial)
		}
		if (session.Check("A.odd") == nil) != (serial%2 == 1) {
			t.Errorf("serial %d: the session lags", serial)
		}
		if t.Failed() || serial >= 5000 && rounds.Load() > 50_000 {
			done.Store(true)
		}
	}
	readers.Wait()
}

func TestSessionLosesARoleThatIsTakenAway(t *testing.T) {
	enforcer := loaded(t, shop)
	session, _ := enforcer.Session(enforce.User("bob", "Clerk"))
	if err := enforcer.Load(seal(edited("serial|5", "serial|6", "bob|single|0-1", "bob|single|1"), nil)); err != nil {
		t.Fatal(err)
	}
	if denial, ok := errors.AsType[*enforce.Denial](session.Check("Order.read")); !ok || denial.Decision.Reason != enforce.RoleNotHeld {
		t.Errorf("got %v", denial)
	}
}

func TestSourceIsComplete(t *testing.T) {
	for _, pattern := range []string{"*.go", "cond/*.go", "middleware/*.go", "poll/*.go"} {
		files, _ := filepath.Glob(pattern)
		for _, file := range files {
			_, err := fs.Stat(enforce.Source, filepath.ToSlash(file))
			if err != nil && file != "source.go" && !strings.HasSuffix(file, "_test.go") {
				t.Errorf("%s is not embedded", file)
			}
		}
	}
}

// FuzzParse seals what it is given, so that the fuzzer gets past the hash.
func FuzzParse(f *testing.F) {
	f.Add(shop)
	f.Add(billing)
	f.Add(string(seal(shop, ourKey)))
	f.Fuzz(func(t *testing.T, content string) {
		_, _ = enforce.ParseKeys([]byte(content))
		_, _ = enforce.Parse([]byte(content), enforce.Trust{})
		policy, err := enforce.Parse(seal(content, nil), enforce.Trust{})
		if err != nil {
			return
		}
		for name := range policy.Users() {
			access, _ := policy.Activate(enforce.User(name))
			for op := range policy.Operations() {
				if access.Allows(op) != policy.Decide(enforce.User(name), op.Name()).Allowed {
					t.Fatalf("handle and name disagree on %q for %q", op.Name(), name)
				}
				request := invoice(name, 1)
				_ = access.AllowsRequest(op, request)
				_ = policy.DecideRequest(enforce.User(name), op.Name(), request)
				_, _ = policy.Filter(enforce.User(name), op.Name(), request)
			}
		}
	})
}

func TestParsingThatIsStoppedDoesNotCallTheBundleDamaged(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if p, err := enforce.ParseContext(ctx, seal(shop, nil), enforce.Trust{}); p != nil || !errors.Is(err, context.Canceled) || errors.Is(err, enforce.ErrDamaged) {
		t.Errorf("got %v, %v", p, err)
	}
}
