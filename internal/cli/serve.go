package cli

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net"
	"os"

	"github.com/spf13/cobra"

	"github.com/rolewright/rolewright/handlers"
	"github.com/rolewright/rolewright/internal/httpserver"
	"github.com/rolewright/rolewright/internal/store"
)

func init() { register(serveCommand) }

func serveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run the web app",
		Long: `Run the web app, with its API and what it has published.

Without accounts it listens on loopback only, and asks nobody to sign in. Once
"rolewright account add" has made one, everything needs a sign-in, and it may
listen elsewhere: with TLS, or behind a stated proxy.`,
		Example: `  rolewright serve
  rolewright serve --addr :8443 --tls-cert cert.pem --tls-key key.pem --db team.db
  rolewright serve --behind-proxy 127.0.0.1 --url https://roles.example.com --db postgres://localhost/roles`,
		Args: arguments(),
	}
	addDatabase(cmd)
	flags := addServeFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if err := cmp.Or(refuseIdleFlags(cmd), flags.read()); err != nil {
			return err
		}
		return withStore(store.Open, flags.serve)(cmd, args)
	}
	return cmd
}

func (f *serveFlags) serve(cmd *cobra.Command, st *store.Store, _ []string) error {
	config := f.config
	config.Store, config.Log = st, slog.New(slog.NewTextHandler(cmd.ErrOrStderr(), nil))
	if guarded, err := st.HasAccounts(cmd.Context()); err != nil {
		return err
	} else if !guarded && config.Exposed() {
		return fmt.Errorf("a server that others can reach needs accounts, and %s has none; add the first with: %s", store.Describe(databaseOf(cmd)), firstAccount)
	}
	if f.decisionLog != "" {
		file, err := os.OpenFile(f.decisionLog, os.O_CREATE|os.O_APPEND|os.O_WRONLY, 0o600)
		if err != nil {
			return fmt.Errorf("--decision-log: %w", err)
		}
		defer file.Close()
		config.DecisionLog = slog.New(slog.NewJSONHandler(file, nil))
	}
	st.SetMemory(f.budget(config.Log))
	// The budget holds until the last request has ended, which is after the command's context has.
	watching, stopWatching := context.WithCancel(context.WithoutCancel(cmd.Context()))
	defer stopWatching()
	go st.Memory().Watch(watching, config.Log)
	server, err := handlers.New(cmd.Context(), config)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", f.addr)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --addr", err)
	}
	scheme := "http"
	if f.certificate != nil {
		scheme = "https"
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Rolewright is at %s://%s\n", scheme, listener.Addr())
	return httpserver.Run(cmd.Context(), listener, server, f.certificate, httpserver.DefaultLimits, config.Log)
}
