import com.sun.source.tree.*;
import java.util.*;
import javax.lang.model.element.*;

/** Writes the syntax trees of one member. The Go package "syntax" says what each kind of node holds. */
final class Nodes {
  /** In the order of syntax.Kind. */
  private enum Kind {
    NONE, BLOCK, VAR, IF, SWITCH, CASE, LOOP, FOR_EACH, TRY, CATCH, RETURN, THROW, JUMP, YIELD, LITERAL, LOCAL, FIELD, THIS, TYPE_NAME, CLASS_LITERAL,
    CALL, NEW, LAMBDA, METHOD_REF, ASSIGN, BINARY, UNARY, CONDITIONAL, CAST, INSTANCE_OF, INDEX, ARRAY, ANNOTATION, ELEMENT
  }

  private record Local(String name, int slot, Local outer) {}

  private static final Map<Tree.Kind, String> OPERATORS = new EnumMap<>(Tree.Kind.class);

  static {
    String pairs = "PLUS + MINUS - MULTIPLY * DIVIDE / REMAINDER % AND & OR | XOR ^ LEFT_SHIFT << RIGHT_SHIFT >> UNSIGNED_RIGHT_SHIFT >>> LESS_THAN < GREATER_THAN > "
        + "LESS_THAN_EQUAL <= GREATER_THAN_EQUAL >= EQUAL_TO == NOT_EQUAL_TO != CONDITIONAL_AND && CONDITIONAL_OR || LOGICAL_COMPLEMENT ! BITWISE_COMPLEMENT ~ "
        + "UNARY_PLUS + UNARY_MINUS - PREFIX_INCREMENT ++ POSTFIX_INCREMENT ++ PREFIX_DECREMENT -- POSTFIX_DECREMENT --";
    List<String> words = List.of(pairs.split(" "));
    for (Tree.Kind kind : Tree.Kind.values()) {
      int at = words.indexOf(kind.name().replace("_ASSIGNMENT", ""));
      OPERATORS.put(kind, (at < 0 ? "" : words.get(at + 1)) + (kind.name().endsWith("ASSIGNMENT") ? "=" : ""));
    }
  }

  private final Program program;
  private final Resolver resolver;
  private final Output output;
  private final Output.Bytes out = new Output.Bytes();
  /** Locals are found by name, since the compiler does not resolve those in a lambda that is passed to a missing library. */
  private Local locals;
  private int slots;

  Nodes(Program program, Resolver resolver, Output output) {
    this.program = program;
    this.resolver = resolver;
    this.output = output;
  }

  /** Returns the bytes of some trees. The variables that they declare are known to the trees that follow. */
  byte[] write(List<? extends Tree> trees) {
    out.reset();
    trees.forEach(this::write);
    return out.toByteArray();
  }

  private void head(Kind kind, Tree at, CharSequence name, int type, int children) {
    long end = Syntax.qualifier(at) == null ? -1 : program.trees.getSourcePositions().getEndPosition(resolver.unit, at);
    out.number(kind.ordinal());
    out.number(at == null ? 0 : end < 0 ? program.line(resolver.unit, at) : program.line(resolver.unit, end - 1));
    out.number(output.text(name));
    out.number(type);
    out.number(children);
  }

  /** A child is a tree, null, or a list that becomes a block. */
  private void node(Kind kind, Tree at, CharSequence name, int type, Object... children) {
    head(kind, at, name, type, children.length);
    for (Object child : children) {
      if (child instanceof List<?> list) {
        node(Kind.BLOCK, null, null, 0, list.toArray());
      } else {
        write((Tree) child);
      }
    }
  }

  private void scope(Kind kind, Tree at, CharSequence name, Object... children) {
    Local outer = locals;
    node(kind, at, name, 0, children);
    locals = outer;
  }

  private static Object[] with(List<?> rest, Object... first) {
    List<Object> all = new ArrayList<>(Arrays.asList(first));
    all.addAll(rest);
    return all.toArray();
  }

  private int type(Tree tree) {
    return output.type(resolver.type(tree));
  }

  private void write(Tree tree) {
    if (tree == null) {
      out.number(Kind.NONE.ordinal());
    } else if (tree instanceof ExpressionTree expression) {
      expression(Syntax.unwrap(expression));
    } else if (tree instanceof ExpressionStatementTree t) {
      write(t.getExpression());
    } else if (tree instanceof BlockTree t) {
      scope(Kind.BLOCK, t, null, t.getStatements().toArray());
    } else if (tree instanceof VariableTree t) {
      locals = new Local(t.getName().toString(), slots++, locals);
      int slot = locals.slot;
      node(Kind.VAR, t, t.getName(), output.written(resolver, t.getType()), with(t.getModifiers().getAnnotations(), t.getInitializer()));
      out.number(slot);
    } else if (tree instanceof ReturnTree t) {
      node(Kind.RETURN, t, null, 0, t.getExpression());
    } else if (tree instanceof IfTree t) {
      node(Kind.IF, t, null, 0, t.getCondition(), t.getThenStatement(), t.getElseStatement());
    } else if (tree instanceof ThrowTree t) {
      node(Kind.THROW, t, null, 0, t.getExpression());
    } else if (tree instanceof SwitchTree t) {
      scope(Kind.SWITCH, t, null, with(t.getCases(), t.getExpression()));
    } else if (tree instanceof CaseTree t) {
      boolean arrow = t.getStatements() == null;
      node(Kind.CASE, t, arrow ? "->" : ":", 0, t.getExpressions(), arrow ? t.getBody() : t.getStatements());
    } else if (tree instanceof EnhancedForLoopTree t) {
      scope(Kind.FOR_EACH, t, null, t.getExpression(), t.getVariable(), t.getStatement());
    } else if (tree instanceof ForLoopTree t) {
      scope(Kind.LOOP, t, "for", t.getInitializer(), t.getCondition(), t.getStatement(), t.getUpdate());
    } else if (tree instanceof WhileLoopTree t) {
      scope(Kind.LOOP, t, "while", null, t.getCondition(), t.getStatement(), null);
    } else if (tree instanceof DoWhileLoopTree t) {
      scope(Kind.LOOP, t, "do", null, t.getCondition(), t.getStatement(), null);
    } else if (tree instanceof TryTree t) {
      scope(Kind.TRY, t, null, with(t.getCatches(), t.getResources(), t.getBlock(), t.getFinallyBlock()));
    } else if (tree instanceof CatchTree t) {
      scope(Kind.CATCH, t, null, t.getParameter(), t.getBlock());
    } else if (tree instanceof BreakTree || tree instanceof ContinueTree) {
      node(Kind.JUMP, tree, tree instanceof BreakTree ? "break" : "continue", 0);
    } else if (tree instanceof YieldTree t) {
      node(Kind.YIELD, t, null, 0, t.getValue());
    } else if (tree instanceof LabeledStatementTree t) {
      write(t.getStatement());
    } else if (tree instanceof SynchronizedTree t) {
      write(t.getBlock());
    } else if (tree instanceof BindingPatternTree t) {
      write(t.getVariable());
    } else if (tree instanceof ClassTree t) { // local or anonymous
      scope(Kind.BLOCK, t, null, t.getMembers().stream().filter(m -> !(m instanceof MethodTree method) || method.getReturnType() != null).toArray());
    } else if (tree instanceof MethodTree t) {
      scope(Kind.LAMBDA, t, t.getName(), t.getParameters(), t.getBody());
    } else {
      node(Kind.BLOCK, tree, null, 0);
    }
  }

  private void expression(ExpressionTree tree) {
    if (tree instanceof IdentifierTree || tree instanceof MemberSelectTree) {
      name(tree);
    } else if (tree instanceof MethodInvocationTree t) {
      ExpressionTree select = t.getMethodSelect();
      node(Kind.CALL, select, Syntax.name(select), type(t), with(t.getArguments(), Syntax.qualifier(select)));
      targets(t);
    } else if (tree instanceof LiteralTree t) {
      literal(t, t.getValue(), null);
    } else if (tree instanceof BinaryTree t) {
      if (Syntax.constant(t, resolver::element) instanceof String sum) {
        literal(t, sum, null);
      } else {
        node(Kind.BINARY, t.getRightOperand(), OPERATORS.get(t.getKind()), type(t), t.getLeftOperand(), t.getRightOperand());
      }
    } else if (tree instanceof NewClassTree t) {
      node(Kind.NEW, t, Syntax.simple(t.getIdentifier()), output.written(resolver, t.getIdentifier()), with(t.getArguments(), t.getClassBody()));
      targets(t);
    } else if (tree instanceof AssignmentTree t) {
      node(Kind.ASSIGN, t, "=", 0, t.getVariable(), t.getExpression());
    } else if (tree instanceof CompoundAssignmentTree t) {
      node(Kind.ASSIGN, t, OPERATORS.get(t.getKind()), 0, t.getVariable(), t.getExpression());
    } else if (tree instanceof UnaryTree t) {
      node(Kind.UNARY, t, OPERATORS.get(t.getKind()), type(t), t.getExpression());
    } else if (tree instanceof LambdaExpressionTree t) {
      scope(Kind.LAMBDA, t, null, t.getParameters(), t.getBody());
    } else if (tree instanceof MemberReferenceTree t) {
      node(Kind.METHOD_REF, t, t.getMode() == MemberReferenceTree.ReferenceMode.NEW ? "new" : t.getName(), 0, t.getQualifierExpression());
      targets(t);
    } else if (tree instanceof ConditionalExpressionTree t) {
      node(Kind.CONDITIONAL, t, null, type(t), t.getCondition(), t.getTrueExpression(), t.getFalseExpression());
    } else if (tree instanceof TypeCastTree t) {
      node(Kind.CAST, t, null, output.written(resolver, t.getType()), t.getExpression());
    } else if (tree instanceof InstanceOfTree t) {
      node(Kind.INSTANCE_OF, t, null, output.written(resolver, t.getType()), t.getExpression(), t.getPattern() instanceof BindingPatternTree ? t.getPattern() : null);
    } else if (tree instanceof ArrayAccessTree t) {
      node(Kind.INDEX, t, null, type(t), t.getExpression(), t.getIndex());
    } else if (tree instanceof NewArrayTree t) {
      node(Kind.ARRAY, t, null, type(t), t.getInitializers() == null ? new Object[0] : t.getInitializers().toArray());
    } else if (tree instanceof SwitchExpressionTree t) {
      scope(Kind.SWITCH, t, "expression", with(t.getCases(), t.getExpression()));
    } else if (tree instanceof AnnotationTree t) {
      head(Kind.ANNOTATION, t, Syntax.simple(t.getAnnotationType()), output.written(resolver, t.getAnnotationType()), t.getArguments().size());
      for (ExpressionTree argument : t.getArguments()) {
        AssignmentTree pair = argument instanceof AssignmentTree assignment ? assignment : null;
        ExpressionTree value = pair == null ? argument : pair.getExpression();
        node(Kind.ELEMENT, t, pair == null ? "value" : Syntax.name(pair.getVariable()), 0,
            value instanceof NewArrayTree array && array.getInitializers() != null ? array.getInitializers().toArray() : new Object[] {value});
      }
    } else if (tree instanceof ErroneousTree) {
      node(Kind.BLOCK, tree, null, 0);
    } else {
      node(Kind.TYPE_NAME, tree, Syntax.simple(tree), output.written(resolver, tree));
    }
  }

  private void targets(Tree call) {
    Resolver.Target target = resolver.targetOf(call);
    out.number(target != null && target.outcome() == Resolver.Outcome.RESOLVED ? 0 : 1);
    out.numbers(target == null ? List.of() : target.methods().stream().filter(m -> m.element != null).map(m -> m.id + 1).toList());
  }

  private Local local(Tree tree) {
    Local local = tree instanceof IdentifierTree ? locals : null;
    for (String name = Syntax.name(tree); local != null && !local.name.equals(name); ) {
      local = local.outer;
    }
    return local;
  }

  private void name(ExpressionTree tree) {
    String name = Syntax.name(tree);
    ExpressionTree holder = Syntax.qualifier(tree);
    Element element = resolver.element(tree);
    Local local = local(tree);
    if (name.equals("this") || name.equals("super")) {
      node(Kind.THIS, tree, name, type(tree));
    } else if (name.equals("class")) {
      node(Kind.CLASS_LITERAL, tree, Syntax.simple(holder), output.written(resolver, holder));
    } else if (element instanceof VariableElement variable && variable.getConstantValue() != null) {
      literal(tree, variable.getConstantValue(), variable);
    } else if (local != null) {
      node(Kind.LOCAL, tree, name, type(tree));
      out.number(local.slot);
    } else if (!(element instanceof VariableElement) && (program.typeOf.containsKey(element) || looksLikeType(name) || holder == null && type(tree) != 0)) {
      node(Kind.TYPE_NAME, tree, name, output.written(resolver, tree));
    } else {
      node(Kind.FIELD, tree, name, type(tree), holder);
      field(element);
    }
  }

  private static boolean looksLikeType(String name) {
    return !name.isEmpty() && Character.isUpperCase(name.charAt(0)) && !name.equals(name.toUpperCase(Locale.ROOT));
  }

  private void field(Element element) {
    Facts.Type owner = element instanceof VariableElement ? program.typeOf.get(element.getEnclosingElement()) : null;
    out.number(owner == null ? 0 : owner.id + 1);
    out.number(owner == null ? 0 : output.text(element.getSimpleName()));
  }

  private void literal(Tree at, Object value, Element field) {
    String type = value == null ? "null" : value instanceof String ? "String" : value instanceof Boolean ? "boolean" : value instanceof Character ? "char" : "number";
    node(Kind.LITERAL, at, String.valueOf(value), output.named(type));
    field(field);
  }
}
