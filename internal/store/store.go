// Package store keeps designs with all their revisions, and the accounts, reviews,
// publications and audit log that go with them, in SQLite or PostgreSQL.
//
// Every change is one transaction, which also writes its entry in the audit log.
// Any number of processes may share a database: what a Store holds in memory is
// checked against the database before each use.
package store

import (
	"context"
	"database/sql"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/jackc/pgx/v5/stdlib"
	_ "modernc.org/sqlite" // the driver "sqlite"

	"github.com/rolewright/rolewright/internal/memory"
)

// Store is an open database. It is safe for concurrent use.
type Store struct {
	db       *sql.DB
	postgres bool
	writer   gate  // one write at a time, so that writers queue here and not by polling
	saving   gates // one save at a time for each design
	loading  gates // one load at a time for each design, so that the rest find it cached
	memory   *memory.Budget
	renames  sync.Map // the renames.Set that each revision made, by its stamp; nearly all are empty
}

const maxConnections = 16

// IsPostgres reports whether a location names a PostgreSQL database and not a SQLite file.
func IsPostgres(location string) bool {
	return strings.HasPrefix(location, "postgres://") || strings.HasPrefix(location, "postgresql://")
}

// Describe returns a location without its secrets, for messages.
func Describe(location string) string {
	if !strings.Contains(location, "://") {
		return location
	}
	u, err := url.Parse(location)
	if err != nil {
		return "(a malformed URL)"
	}
	return u.Scheme + "://" + u.Host + u.Path
}

// Open opens a SQLite file, which it creates if need be, or a postgres:// URL,
// and brings the schema up to date. A database of a newer release or of another
// program is refused and left as it was.
func Open(ctx context.Context, location string) (*Store, error) {
	s, err := connect(location)
	if err == nil {
		if err = s.migrate(ctx); err != nil {
			s.Close()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("open the database %s: %w", Describe(location), err)
	}
	return s, nil
}

// OpenExisting is [Open], except that it creates no SQLite file: a mistyped name
// must not pass for an empty database.
func OpenExisting(ctx context.Context, location string) (*Store, error) {
	if !strings.Contains(location, "://") {
		if _, err := os.Stat(location); err != nil {
			return nil, fmt.Errorf("open the database: %w", err)
		}
	}
	return Open(ctx, location)
}

func connect(location string) (*Store, error) {
	s := &Store{postgres: IsPostgres(location), writer: newGate(), memory: memory.New(memory.DefaultLimit)}
	var err error
	switch {
	case s.postgres:
		s.db, err = connectPostgres(location)
	case location == "" || strings.Contains(location, "://"):
		err = fmt.Errorf("give the name of a file, or a URL that starts with postgres://")
	default:
		s.db, err = connectSQLite(location)
	}
	if err != nil {
		return nil, err
	}
	s.db.SetMaxOpenConns(maxConnections)
	s.db.SetMaxIdleConns(maxConnections)
	return s, nil
}

func connectPostgres(location string) (*sql.DB, error) {
	config, err := pgx.ParseConfig(location)
	if err != nil {
		return nil, err
	}
	if config.ConnectTimeout == 0 {
		config.ConnectTimeout = 5 * time.Second
	}
	// pgx names its prepared statements by default. A pooler in transaction mode, such
	// as PgBouncer, shares sessions between clients, so names clash or are missing.
	// Caching only the descriptions takes as few round trips and leaves nothing behind.
	if !strings.Contains(location, "default_query_exec_mode=") {
		config.DefaultQueryExecMode = pgx.QueryExecModeCacheDescribe
	}
	return stdlib.OpenDB(*config), nil
}

func connectSQLite(path string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	if err := createPrivate(path); err != nil && !os.IsExist(err) {
		return nil, err
	}
	// With synchronous=FULL, a commit is on the disk before it is acknowledged. The
	// write-ahead log is kept short: by default it grows to ten times a large design.
	dsn := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: url.Values{
		"_txlock": {"immediate"},
		"_pragma": {"busy_timeout(30000)", "foreign_keys(1)", "synchronous(FULL)", "wal_autocheckpoint(100)", "journal_size_limit(524288)"},
	}.Encode()}
	return sql.Open("sqlite", dsn.String())
}

// createPrivate creates an empty file that only its owner may read, since SQLite
// would let everybody.
func createPrivate(path string) error {
	file, err := os.OpenFile(path, os.O_CREATE|os.O_EXCL|os.O_WRONLY, 0o600)
	if err != nil {
		return err
	}
	return file.Close()
}

// Close closes the database.
func (s *Store) Close() error { return s.db.Close() }

// Ping reports whether the database answers.
func (s *Store) Ping(ctx context.Context) error {
	_, err := value[int](s.direct(ctx), `SELECT version FROM rolewright_schema`)
	return err
}
