package bundle

import (
	"cmp"
	"context"
	"fmt"

	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/codegen/internal/target"
	"github.com/rolewright/rolewright/enforce"
)

const readme = `<!-- ` + target.Marker + ` -->

# Policy bundle

policy.bundle is the compiled policy of a Rolewright design.

    id      %s
    serial  %d
    sha256  %s
    %s

Check it with ` + "`rolewright verify policy.bundle`" + `. Load it with the Go package enforce, with code generated for
the mechanism gea, or with ` + "`rolewright decide`" + `. Copy it byte for byte: any change, even of line ends, makes
it invalid. A loader that is running takes a new bundle only if its serial is higher.

It enforces roles, prohibitions, activation and the exclusions on active roles. It leaves unenforced:

- the layers (files, flows between objects, labels), which need the monitor;
- %s, which it never allows;
- exclusions on roles held, which are findings of the design;
- who a caller is, which the application must establish.
%s`

const conditionsSection = `
## Conditions

The design has conditions or outside users, so the bundle has version 2 of the format. The package enforce decides
conditions in the calls that take a request, such as CheckRequest, and the decision service does too. So does Go and Java
that was generated from a design with conditions. Other calls allow only what every request is allowed. Older
releases refuse this bundle, and so do the loaders for C++ and Ada, whose exports come with a bundle of their own.
`

// Attributes keeps git from changing the line ends of bundles.
var Attributes = target.File{Path: ".gitattributes", Data: []byte("*.bundle -text\n"), User: true}

// Generate returns the bundle and its README.
func Generate(p *policy.Policy, o target.Options) ([]target.File, error) {
	data, err := EncodeWithConditions(p, o.Serial, o.SigningKey)
	if err := cmp.Or(err, p.Err()); err != nil {
		return nil, err
	}
	info, err := Check(p.Context(), data)
	if err != nil {
		return nil, err
	}
	signature := "unsigned"
	if info.Signer != nil {
		signature = fmt.Sprintf("signer  %x", []byte(info.Signer))
	}
	neverAllowed, more := "conditional grants", ""
	if p.NeedsRequests() {
		neverAllowed, more = "grants with `when`", conditionsSection
	}
	return []target.File{
		{Path: "policy.bundle", Data: data},
		{Path: "README.md", Data: fmt.Appendf(nil, readme, info.ID, info.Serial, info.Hash, signature, neverAllowed, more)},
		Attributes,
	}, nil
}

// Check refuses a bundle that no loader would take, such as one past a limit.
func Check(ctx context.Context, data []byte) (enforce.Info, error) {
	loaded, err := enforce.ParseContext(ctx, data, enforce.Trust{})
	if ctx.Err() != nil {
		return enforce.Info{}, ctx.Err()
	} else if err != nil {
		return enforce.Info{}, target.Refuse("the bundle could not be loaded: %v", err)
	}
	return loaded.Info(), nil
}
