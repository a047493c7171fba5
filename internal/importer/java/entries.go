package java

import (
	"slices"

	"github.com/rolewright/rolewright/model"
)

const (
	// Methods with these annotations take requests or messages from outside.
	entryAnnotations = `RequestMapping GetMapping PostMapping PutMapping DeleteMapping PatchMapping MessageMapping SubscribeMapping
		QueryMapping MutationMapping SubscriptionMapping SchemaMapping BatchMapping EntityMapping ReadOperation WriteOperation DeleteOperation PayloadRoot
		HttpExchange GetExchange PostExchange PutExchange DeleteExchange PatchExchange
		Path GET POST PUT DELETE PATCH HEAD OPTIONS Get Post Put Delete Patch Route WebMethod OnOpen OnMessage OnTextMessage
		KafkaListener JmsListener RabbitListener SqsListener PulsarListener StreamListener RabbitHandler KafkaHandler Incoming`
	// In a type with one of these, annotations say which methods are entry points.
	resourceAnnotations = "RestController Controller RequestMapping Path"
	// In a type with one of these, every public method is one.
	serviceAnnotations = "WebService Remote Stateless Stateful MessageDriven Lock LocalBean DubboService GraphQLApi GrpcService"
	// A type with one of these describes somebody else's entry points.
	clientAnnotations = "FeignClient RegisterRestClient Client"
	springAnnotations = "RestController Controller Service Component Repository"
	servletMethods    = "service doGet doPost doPut doDelete doPatch doHead doOptions"
)

// operation is a method on a type that declares or inherits it.
type operation struct {
	on             *class
	implementation *method
	overridden     []*method // the nearest first
}

// operations returns the methods that can be invoked on a type.
func (b *builder) operations(k *class) (all []operation) {
	overriding := map[*method][]*method{}
	seen := map[string]bool{}
	for _, same := range k.Overrides {
		for _, id := range same[1:] {
			overriding[b.Methods[same[0]]] = append(overriding[b.Methods[same[0]]], b.Methods[id])
		}
	}
	hidden := map[*method]bool{}
	for _, list := range overriding {
		for _, m := range list {
			hidden[m] = true
		}
	}
	for _, ancestor := range k.ancestry {
		for _, m := range ancestor.methods {
			if !m.IsPrivate && !m.IsConstructor && !hidden[m] && !seen[m.design.Name] {
				seen[m.design.Name], all = true, append(all, operation{k, m, overriding[m]})
			}
		}
	}
	return all
}

// declarations returns the method that runs and then those that it overrides.
func (op operation) declarations() []*method {
	return append([]*method{op.implementation}, op.overridden...)
}

// grantsOf returns who may invoke an operation that serves no route. Where it is not
// certain that a guard applies to an entry point, that includes (unguarded).
func (a *accessReader) grantsOf(op operation) (found []grant) {
	m, isEntry := op.implementation, a.isEntryPoint(op)
	guards := those(a.guardsOn(a.serving[op.on][0], op, isEntry), func(g guard) bool { return g.notInForce == "" && !g.afterwards })
	if len(guards) > 0 {
		found = a.grants(guards)
	}
	if isEntry && !slices.ContainsFunc(guards, func(g guard) bool { return !g.inherited }) {
		at := a.at(m.class.File, m.Line)
		if found = append(found, grant{grantee: unguarded, at: at}); len(guards) > 0 && !op.on.IsAbstract {
			a.result.Notef(at, "not every container applies the %s at %s to %s; the design does, and assigns it to %s too", guards[0].name, guards[0].at, model.Ref(op.on.design.Name, m.design.Name), unguarded.name)
		}
	}
	return found
}

// isEntryPoint reports whether an operation can be invoked from outside the program.
// When in doubt it reports true.
func (a *accessReader) isEntryPoint(op operation) bool {
	k, m := op.on, op.implementation
	isMapped := func(m *method) bool { return a.has(m.Annotations, entryAnnotations) }
	switch {
	case m.IsAssumed || k.IsInterface && a.has(k.Annotations, "HttpExchange") || a.hasInAncestry(k, clientAnnotations) && !a.has(k.Annotations, resourceAnnotations+" "+serviceAnnotations),
		a.has(k.Annotations, clientAnnotations):
		return false
	case isMapped(m) || slices.ContainsFunc(op.overridden, isMapped):
		return true
	case isAmong(m.Name, servletMethods) && (k.lists("HttpServlet GenericServlet Servlet") || a.has(k.Annotations, "WebServlet")):
		return true
	case m.Name == "onMessage" && k.lists("MessageListener SessionAwareMessageListener ChannelAwareMessageListener"):
		return true
	case !m.IsPublic || m.IsStatic || isAmong(m.Name, "toString equals hashCode"):
		return false
	case a.hasInAncestry(k, resourceAnnotations):
		return m.IsCallback // its mapping may be on an interface that is generated
	}
	// A type that guards some of its methods is where access is meant to be decided.
	return a.hasInAncestry(k, serviceAnnotations) || slices.ContainsFunc(m.class.methods, func(other *method) bool { return a.countGuards(other.Annotations) > 0 })
}
