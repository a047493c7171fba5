package enforce

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// MaxBundleSize is the size in bytes of the largest bundle that [Parse] accepts.
const MaxBundleSize = 256 << 20

const magic = "rolewright-bundle\t"

// Why a bundle is refused, for [errors.Is].
var (
	ErrDamaged   = errors.New("damaged bundle")   // truncated, altered, malformed or too large
	ErrForeign   = errors.New("foreign bundle")   // of another design
	ErrStale     = errors.New("stale bundle")     // older than the one in force
	ErrUntrusted = errors.New("untrusted bundle") // not signed by a trusted key
)

// Trust says which bundles to accept. The zero Trust accepts any undamaged bundle, signed or not.
type Trust struct {
	// ID is the design's id. If it is empty, an [Enforcer] accepts any id at first, and
	// then only that of the first bundle that it loaded.
	ID string
	// Keys are the trusted signing keys. If there are any, one of them must have signed the bundle.
	Keys []ed25519.PublicKey
	// MinSerial is the lowest serial to accept. It prevents a rollback to an old bundle
	// after a restart, when there is no bundle in force to compare with.
	MinSerial uint64
}

// Parse verifies a bundle and returns its policy. The error wraps [ErrDamaged],
// [ErrUntrusted], [ErrForeign] or [ErrStale].
func Parse(bundle []byte, trust Trust) (*Policy, error) {
	return ParseContext(context.Background(), bundle, trust)
}

// ParseContext is [Parse], and stops with the context's error when that ends. A bundle
// of millions of operations takes seconds.
func ParseContext(ctx context.Context, bundle []byte, trust Trust) (*Policy, error) {
	content, info, err := verifyTrailer(bundle)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	}
	if err := trust.checkSigner(info.Signer); err != nil {
		return nil, err
	}
	p, err := parseContent(ctx, string(content), info)
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case err != nil:
		return nil, fmt.Errorf("%w: %w", ErrDamaged, err)
	case trust.ID != "" && p.info.ID != trust.ID:
		return nil, fmt.Errorf("%w: it is for the design %q, not %q", ErrForeign, p.info.ID, trust.ID)
	case p.info.Serial < trust.MinSerial:
		return nil, fmt.Errorf("%w: its serial %d is lower than %d", ErrStale, p.info.Serial, trust.MinSerial)
	}
	return p, nil
}

// ReadBundle reads a bundle's bytes. It reads at most one byte more than
// [MaxBundleSize], which is enough for [Parse] to refuse a bundle that is too large.
func ReadBundle(r io.Reader) ([]byte, error) {
	return io.ReadAll(io.LimitReader(r, MaxBundleSize+1))
}

func (t Trust) checkSigner(signer ed25519.PublicKey) error {
	switch {
	case len(t.Keys) == 0:
		return nil
	case signer == nil:
		return fmt.Errorf("%w: it is not signed", ErrUntrusted)
	case !slices.ContainsFunc(t.Keys, func(key ed25519.PublicKey) bool { return key.Equal(signer) }):
		return fmt.Errorf("%w: it is signed by another key, %x", ErrUntrusted, []byte(signer))
	}
	return nil
}

// verifyTrailer checks the hash and the signature in the last two lines, and returns the
// content before them. It does not decide whether the signer is trusted.
func verifyTrailer(bundle []byte) (content []byte, info Info, err error) {
	switch {
	case len(bundle) > MaxBundleSize:
		return nil, info, fmt.Errorf("it is longer than the limit of %d MiB", MaxBundleSize>>20)
	case !bytes.HasPrefix(bundle, []byte(magic)):
		return nil, info, errors.New(`it does not start with "rolewright-bundle", in UTF-8 with no byte order mark`)
	case bytes.HasSuffix(bundle, []byte("\r\n")):
		return nil, info, errors.New("its line ends have been changed to CRLF; copy it byte for byte")
	}
	signed, signature := cutLastLine(bundle)
	content, hash := cutLastLine(signed)
	if len(hash) != 2 || hash[0] != "sha256" {
		return nil, info, errors.New("it does not end with a hash and a signature line; it may be truncated")
	}
	sum := sha256.Sum256(content)
	if info.Hash = hex.EncodeToString(sum[:]); info.Hash != hash[1] {
		return nil, info, errors.New("its content does not match its hash")
	}
	info.Signer, err = verifySignature(signed, signature)
	return content, info, err
}

// cutLastLine splits off the last line, as its tab-separated fields. It returns nil if
// the text does not end in a line feed.
func cutLastLine(text []byte) (before []byte, fields []string) {
	text, terminated := bytes.CutSuffix(text, []byte("\n"))
	if !terminated {
		return nil, nil
	}
	start := bytes.LastIndexByte(text, '\n') + 1
	return text[:start], strings.SplitN(string(text[start:]), "\t", 4)
}

// verifySignature checks the signature line, and returns the signer's key, or nil for an
// unsigned bundle.
func verifySignature(signed []byte, line []string) (ed25519.PublicKey, error) {
	if len(line) == 1 && line[0] == "unsigned" {
		return nil, nil
	}
	if len(line) != 3 || line[0] != "ed25519" {
		return nil, errors.New(`its last line is neither "unsigned" nor an Ed25519 signature`)
	}
	key := decodeHex(line[1])
	if len(key) != ed25519.PublicKeySize || !ed25519.Verify(key, signed, decodeHex(line[2])) {
		return nil, errors.New("its signature does not match its content")
	}
	return key, nil
}

// decodeHex returns nil for anything but lower-case hex, so that a signed bundle has
// only one valid encoding.
func decodeHex(text string) []byte {
	data, err := hex.DecodeString(text)
	if err != nil || hex.EncodeToString(data) != text {
		return nil
	}
	return data
}
