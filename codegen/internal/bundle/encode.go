// Package bundle compiles a design's policy into the format that package
// enforce loads, which docs/bundle-format.md describes.
package bundle

import (
	"bytes"
	"crypto/ed25519"
	"crypto/sha256"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/rolewright/rolewright/codegen/internal/policy"
	"github.com/rolewright/rolewright/model"
)

// Encode returns the bundle of a whole design in version 1, which every loader reads. It allows
// only what is allowed for every request, and is signed unless key is nil.
func Encode(p *policy.Policy, serial uint64, key ed25519.PrivateKey) []byte {
	return NewEncoder(p, serial, key).Subset(p.ID, allOperations(p))
}

// EncodeWithConditions is [Encode], in version 2 if the design has conditions or outside users.
func EncodeWithConditions(p *policy.Policy, serial uint64, key ed25519.PrivateKey) ([]byte, error) {
	return NewEncoder(p, serial, key).SubsetWithConditions(p.ID, allOperations(p))
}

func allOperations(p *policy.Policy) []model.OperationID {
	all := make([]model.OperationID, len(p.Index.Operations))
	for id := range all {
		all[id] = model.OperationID(id)
	}
	return all
}

func publicOnly(p *policy.Policy, operations []model.OperationID) []model.OperationID {
	return slices.DeleteFunc(slices.Clone(operations), func(op model.OperationID) bool { return p.Index.Operations[op].Method.Private })
}

// Encoder makes bundles that each hold a subset of one design's operations.
type Encoder struct {
	policy      *policy.Policy
	serial      uint64
	key         ed25519.PrivateKey
	sharedLines []byte // the exclusions and users, which all subsets share
}

// NewEncoder returns an encoder whose bundles are signed unless key is nil.
func NewEncoder(p *policy.Policy, serial uint64, key ed25519.PrivateKey) *Encoder {
	var sharedLines bytes.Buffer
	writeExclusions(&sharedLines, "exclusion", p.Exclusions)
	writeUsers(&sharedLines, p, func(u *policy.User) []*policy.Role { return u.Prohibited })
	return &Encoder{p, serial, key, sharedLines.Bytes()}
}

// Subset returns a bundle in version 1 with all roles and users, and the public ones of the
// operations, which must be in ascending order.
func (e *Encoder) Subset(id string, operations []model.OperationID) []byte {
	var b bytes.Buffer
	writeHead(&b, e.policy, "1", id, e.serial, publicOnly(e.policy, operations))
	b.Write(e.sharedLines)
	return appendHashAndSignature(b.Bytes(), e.key)
}

// SubsetWithConditions is [Encoder.Subset], in version 2 if the design has conditions or outside users.
func (e *Encoder) SubsetWithConditions(id string, operations []model.OperationID) ([]byte, error) {
	p := e.policy
	if !p.NeedsRequests() {
		return e.Subset(id, operations), nil
	}
	var b bytes.Buffer
	operations = publicOnly(p, operations)
	writeHead(&b, p, "2", id, e.serial, operations)
	writeExclusions(&b, "exclusion", p.Exclusions)
	writeUsers(&b, p, func(u *policy.User) []*policy.Role { return u.Barred })
	if err := writeConditions(&b, p, operations); err != nil {
		return nil, err
	}
	return appendHashAndSignature(b.Bytes(), e.key), nil
}

// writeHead writes the lines up to those of the roles.
func writeHead(b *bytes.Buffer, p *policy.Policy, version, id string, serial uint64, operations []model.OperationID) {
	writeLine(b, "rolewright-bundle", version)
	writeLine(b, "id", id)
	writeLine(b, "serial", strconv.FormatUint(serial, 10))
	policy.Each(p, operations, func(id model.OperationID) {
		op := &p.Index.Operations[id]
		writeLine(b, "operation", op.Name, p.TypeOf(op), op.Method.Name)
	})
	policy.Each(p, p.Roles, func(role *policy.Role) {
		writeLine(b, "role", role.Name, ranges(positions(operations, role.Allowed)), ranges(positions(operations, role.Blocked)))
	})
}

// positions returns where the members of a set stand in a sorted list.
func positions(list []model.OperationID, set policy.OperationSet) (found []int) {
	i := 0
	for op := range set.All() {
		if i < len(list) && list[i] < op {
			i++ // most often that is all
		}
		if i < len(list) && list[i] < op {
			skipped, _ := slices.BinarySearch(list[i:], op)
			i += skipped
		}
		if i == len(list) {
			break
		}
		if list[i] == op {
			found = append(found, i)
		}
	}
	return found
}

func writeExclusions(b *bytes.Buffer, keyword string, exclusions []*policy.Exclusion) {
	for _, exclusion := range exclusions {
		fields := []string{keyword, exclusion.Name, strconv.Itoa(exclusion.Limit)}
		for _, member := range exclusion.Members {
			fields = append(fields, roleRanges(member.Roles))
		}
		writeLine(b, fields...)
	}
}

func writeUsers(b *bytes.Buffer, p *policy.Policy, barred func(*policy.User) []*policy.Role) {
	for _, user := range p.Users {
		writeLine(b, "user", user.Name, string(user.Activation()), roleRanges(user.Held), roleRanges(barred(user)))
	}
}

func roleRanges(roles []*policy.Role) string {
	ids := policy.IDs(roles)
	slices.Sort(ids)
	return ranges(ids)
}

func writeLine(b *bytes.Buffer, fields ...string) {
	b.WriteString(strings.Join(fields, "\t"))
	b.WriteByte('\n')
}

// ranges writes ascending numbers as "0-3,7".
func ranges[N ~int | ~int32](numbers []N) string {
	if len(numbers) == 0 {
		return "-"
	}
	var text []byte
	for i := 0; i < len(numbers); i++ {
		first := numbers[i]
		for i+1 < len(numbers) && numbers[i+1] == numbers[i]+1 {
			i++
		}
		text = strconv.AppendInt(append(text, ','), int64(first), 10)
		if numbers[i] != first {
			text = strconv.AppendInt(append(text, '-'), int64(numbers[i]), 10)
		}
	}
	return string(text[1:])
}

func appendHashAndSignature(content []byte, key ed25519.PrivateKey) []byte {
	signed := fmt.Appendf(content, "sha256\t%x\n", sha256.Sum256(content))
	if key == nil {
		return append(signed, "unsigned\n"...)
	}
	return fmt.Appendf(signed, "ed25519\t%x\t%x\n", key.Public(), ed25519.Sign(key, signed))
}
