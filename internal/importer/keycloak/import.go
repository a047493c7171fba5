// Package keycloak imports realm exports as Keycloak's own import reads them.
//
// It reads only the keys that it names, so credentials, secrets and personal
// details never reach a design.
package keycloak

import (
	"cmp"
	"context"
	"slices"

	"github.com/rolewright/rolewright/enforce/cond"
	"github.com/rolewright/rolewright/internal/importer/source"
	"github.com/rolewright/rolewright/internal/stop"
	"github.com/rolewright/rolewright/model"
)

// export is the state of one import.
type export struct {
	*source.Result
	roleNames, userNames, typeNames source.Names

	realms    []*realm
	adminAPIs []*adminAPI
	scripts   []source.File
	values    map[cond.Ref]declaration
}

// Import reads realms, each from one file or from a file and its users' files.
func Import(ctx context.Context, in source.Input) (_ *source.Result, err error) {
	defer stop.Catch(&err)
	e := &export{Result: source.NewResult("Keycloak"), values: map[cond.Ref]declaration{}}
	e.StopWith(ctx)
	e.Conditions = in.Conditions
	e.findRealms(e.takeScripts(in.Files))
	if len(e.realms) == 0 && e.Err() == nil {
		return nil, source.Refuse(in.Files[0].At(0), `found no realm; an export is a JSON object with the key "realm"`)
	}
	for _, r := range e.realms {
		in.Step("Reading the realm " + r.name)
		if len(e.realms) > 1 {
			r.suffix = "@" + r.name
		} else {
			e.Design.Name = source.Legal(cmp.Or(r.name, e.Design.Name))
		}
		r.read()
	}
	// Applications' resources have their names by now, so the admin API cannot take one.
	for _, r := range e.realms {
		r.readAdministration()
		if err := r.grant(ctx); err != nil {
			return nil, err
		}
	}
	if err := e.Err(); err != nil {
		return nil, err
	}
	e.addEscalations()
	source.BreakCycles(e.Design.Roles, func(cycle []*model.Node) {
		e.Notef(model.Position{}, "%d composite roles contain each other; %q (%s) holds all that they have, and the others inherit from it", len(cycle), cycle[0].Name, cycle[0].Source)
	})
	return e.Result, nil
}

// realm is the roles, groups, clients and users of one realm.
type realm struct {
	*export
	name      string
	suffix    string // of names, where an import has several realms
	documents []source.Value
	// Users and clients that come in documents of their own.
	looseUsers, looseClients []source.Value

	roles      map[roleKey]*role
	rolesByID  map[string]*role // and groups
	groups     map[string]*role // by path
	all        []*role          // the roles, the groups, and what stands for a mapper or a provider
	clients    []*client
	clientByID map[string]*client // by client ID and by internal ID
	users      []*user
	userByName map[string]*user // by user name in lower case, and by ID
	servers    []*server
	// resourceTypes is the types of what applications protect.
	resourceTypes []*model.Type

	defaults  []grantedRole // what a new user gets
	newcomers []*user       // one for each way in which anybody can sign up
	// unscoped is the roles that no listed client puts into its users' tokens.
	unscoped map[*role]bool

	authenticated *model.Node
	derived       map[string]*model.Node
	roleOfNode    map[string]*role
}

func (e *export) realmNamed(name string) *realm {
	if i := slices.IndexFunc(e.realms, func(r *realm) bool { return r.name == name }); i >= 0 {
		return e.realms[i]
	}
	r := &realm{export: e, name: name, roles: map[roleKey]*role{}, rolesByID: map[string]*role{}, groups: map[string]*role{},
		clientByID: map[string]*client{}, userByName: map[string]*user{}, derived: map[string]*model.Node{}}
	e.realms = append(e.realms, r)
	return r
}

// setting returns the first value that the realm's documents have under a key.
func (r *realm) setting(key string) source.Value {
	for _, document := range r.documents {
		if v := document.Get(key); v.Exists() {
			return v
		}
	}
	return source.Value{}
}

// list returns the items that the realm's documents have under some keys.
func (r *realm) list(keys ...string) (items []source.Value) {
	for _, document := range r.documents {
		for _, key := range keys {
			items = append(items, document.Get(key).Items()...)
		}
	}
	return items
}

func (r *realm) at() model.Position {
	return slices.Concat(r.documents, r.looseClients, r.looseUsers)[0].At()
}

func (r *realm) read() {
	r.readClients()
	r.readRoles()
	r.readGroups()
	r.readDefaults()
	r.readUsers()
	r.readProviders()
	for _, c := range r.clients {
		r.readServer(c)
	}
	r.readScopes()
	r.readMappers()
	if enabled := r.setting("enabled"); !r.flag(enabled, true) {
		r.Notef(enabled.At(), "the realm is disabled, so nobody can sign in; the design shows it as it is once enabled")
	}
	if !slices.ContainsFunc(r.servers, func(s *server) bool { return !s.client.administers }) {
		r.Notef(r.at(), "no client has authorization services, so the realm does not say what its roles allow in applications; add their types, and assign their methods")
	}
}

func (r *realm) addNode(name, description string, at model.Position) *model.Node {
	n := &model.Node{Name: r.Name(&r.roleNames, name+r.suffix, at), Description: description, Source: source.Place(at)}
	r.Design.Roles = append(r.Design.Roles, n)
	return n
}
