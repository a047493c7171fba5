package cli

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/netip"
	"net/url"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rolewright/rolewright/handlers"
	"github.com/rolewright/rolewright/internal/auth/access"
	"github.com/rolewright/rolewright/internal/auth/keyfile"
	"github.com/rolewright/rolewright/internal/auth/openid"
	"github.com/rolewright/rolewright/internal/httpserver"
)

const firstAccount = "rolewright account add NAME --role admin"

// serveFlags holds the flags of serve and, once they are read, what they stand for.
type serveFlags struct {
	addr, url, certFile, keyFile, signingKey, decisionLog string
	proxies, audiences                                    []string
	issuer, clientID, secretFile, role                    string
	memory                                                string

	memoryLimit int64
	config      handlers.Config
	certificate *tls.Certificate
}

func addServeFlags(cmd *cobra.Command) *serveFlags {
	f, flags := new(serveFlags), cmd.Flags()
	flags.StringVar(&f.addr, "addr", "127.0.0.1:8080", "the address to listen on; port 0 picks a free one")
	flags.StringVar(&f.url, "url", "", "the URL at which people reach the server")
	flags.StringVar(&f.certFile, "tls-cert", "", "speak TLS with the certificate chain in this PEM `file`")
	flags.StringVar(&f.keyFile, "tls-key", "", "the PEM `file` with the certificate's key")
	flags.StringSliceVar(&f.proxies, "behind-proxy", nil, "take requests only from the proxies at these `addresses` or networks, which speak TLS for the server")
	flags.StringVar(&f.signingKey, "sign", "", "sign published bundles with the key in this `file`, from keygen")
	flags.StringVar(&f.decisionLog, "decision-log", "", "append the decision service's answers to this `file`, as lines of JSON")
	flags.StringVar(&f.memory, "memory", "", "the most memory to use, as a `size` such as 2GiB (default $"+memoryVariable+", or 4GiB)")
	flags.StringVar(&f.issuer, "oidc-issuer", "", "let people sign in through the OpenID Connect provider at this `URL`")
	flags.StringVar(&f.clientID, "oidc-client-id", "", "this server's client `id` at the provider")
	flags.StringVar(&f.secretFile, "oidc-secret-file", "", "the `file` with the client secret (default $ROLEWRIGHT_OIDC_SECRET)")
	flags.StringVar(&f.role, "oidc-role", string(access.Member), "the `role` of an account that a first sign-in through the provider makes")
	flags.StringArrayVar(&f.audiences, "oidc-trusted-audience", nil, "accept ID tokens that are also for this `audience`; may be repeated")
	flags.BoolVar(&f.config.NoPasswords, "oidc-only", false, "take no passwords")
	cmd.MarkFlagsRequiredTogether("tls-cert", "tls-key")
	cmd.MarkFlagsRequiredTogether("oidc-issuer", "oidc-client-id")
	return f
}

// read checks the flags and reads their files, before anything is opened or created.
func (f *serveFlags) read() error {
	for _, step := range [...]func() error{f.readMemory, f.readURL, f.readProxies, f.readKeys, f.checkAddress, f.readOpenID} {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// refuseIdleFlags refuses flags that would do nothing, so that a script's unset
// variable, or a forgotten provider, does not turn a safeguard off.
func refuseIdleFlags(cmd *cobra.Command) (err error) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if value := flag.Value.String(); value == "" || value == "[]" {
			err = fmt.Errorf("--%s is empty", flag.Name)
		} else if strings.HasPrefix(flag.Name, "oidc-") && !cmd.Flags().Changed("oidc-issuer") {
			err = fmt.Errorf("--%s needs --oidc-issuer", flag.Name)
		}
	})
	return err
}

// secureURL parses a URL that is https, or that never leaves this machine.
func secureURL(flag, text string) (*url.URL, error) {
	u, err := url.Parse(text)
	if err != nil || u.Host == "" || u.User != nil || u.Scheme != "https" && (u.Scheme != "http" || !httpserver.IsLoopback(u.Host)) {
		return nil, fmt.Errorf("--%s must start with https://, unless it is on loopback", flag)
	}
	return u, nil
}

func (f *serveFlags) readURL() error {
	if f.url == "" {
		return nil
	}
	u, err := secureURL("url", f.url)
	if err != nil {
		return err
	}
	if strings.Trim(u.RequestURI(), "/") != "" {
		return errors.New("--url must have no path: the server needs a host name of its own")
	}
	f.config.URL = &url.URL{Scheme: u.Scheme, Host: strings.ToLower(u.Host)}
	return nil
}

func (f *serveFlags) readProxies() error {
	for _, text := range f.proxies {
		network, err := netip.ParsePrefix(text)
		if address, addressErr := netip.ParseAddr(text); addressErr == nil {
			network, err = address.Unmap().Prefix(address.Unmap().BitLen())
		}
		if err != nil || network.Bits() == 0 {
			return fmt.Errorf("--behind-proxy: %q is not a proxy's address or network, such as 10.0.0.5 or 10.0.0.0/24", text)
		}
		f.config.Proxies = append(f.config.Proxies, network)
	}
	if len(f.proxies) > 0 && f.url == "" {
		return errors.New("--behind-proxy needs --url, the address at which people reach the proxy")
	}
	return nil
}

func (f *serveFlags) readKeys() (err error) {
	if f.signingKey != "" {
		if f.config.SigningKey, err = keyfile.ReadPrivate(f.signingKey); err != nil {
			return fmt.Errorf("--sign: %w", err)
		}
	}
	if f.certFile != "" {
		certificate, err := tls.LoadX509KeyPair(f.certFile, f.keyFile)
		if err != nil {
			return fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
		f.certificate, f.config.Certificate = &certificate, certificate.Leaf
	}
	return nil
}

func (f *serveFlags) checkAddress() error {
	if _, _, err := net.SplitHostPort(f.addr); err != nil {
		return fmt.Errorf("--addr must be a host and a port, such as 127.0.0.1:8080: %w", err)
	}
	if !httpserver.IsLoopback(f.addr) && f.certificate == nil && len(f.proxies) == 0 {
		return fmt.Errorf("%s is not a loopback address. To listen there, the server needs accounts (%s), and either --tls-cert and --tls-key or --behind-proxy", f.addr, firstAccount)
	}
	return nil
}

func (f *serveFlags) readOpenID() (err error) {
	switch {
	case f.issuer == "":
		return nil
	case f.url == "":
		return errors.New("--oidc-issuer needs --url, to which the provider sends people back")
	}
	if _, err := secureURL("oidc-issuer", f.issuer); err != nil {
		return err
	}
	if f.config.OpenIDRole, err = access.ParseRole(f.role); err != nil {
		return fmt.Errorf("--oidc-role: %w", err)
	}
	var secret []byte
	if f.secretFile != "" {
		if secret, err = os.ReadFile(f.secretFile); err != nil {
			return fmt.Errorf("--oidc-secret-file: %w", err)
		}
	}
	f.config.OpenID = &openid.Client{
		Issuer: f.issuer, ID: f.clientID, TrustedAudiences: f.audiences, RedirectURL: f.config.URL.String() + handlers.OpenIDCallback,
		Secret: cmp.Or(strings.TrimSpace(string(secret)), os.Getenv("ROLEWRIGHT_OIDC_SECRET")),
	}
	return nil
}
