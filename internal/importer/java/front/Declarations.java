import com.sun.source.tree.*;
import com.sun.source.util.*;
import java.util.*;
import javax.lang.model.element.*;
import javax.lang.model.type.TypeMirror;

/** Adds the named types of one file, with their members and annotations. */
final class Declarations extends TreePathScanner<Void, Facts.Type> {
  private final Program program;
  private final CompilationUnitTree unit;
  private final int file;
  private final List<String> imports;

  Declarations(Program program, CompilationUnitTree unit) {
    this.program = program;
    this.unit = unit;
    this.file = Main.Source.numberOf(unit.getSourceFile());
    this.imports = unit.getImports().stream().map(line -> line.getQualifiedIdentifier().toString()).toList();
  }

  @Override
  public Void visitClass(ClassTree tree, Facts.Type outer) {
    Element element = program.trees.getElement(getCurrentPath());
    if (!(element instanceof TypeElement declared) || program.typeOf.containsKey(element) || program.trees.getTree(element) != tree) {
      program.facts.gap(file, lineOf(tree, tree.getModifiers()), tree.getSimpleName() + " is declared twice or in a circle, and this one is not in the design; import one module at a time");
      return null;
    }
    Facts.Type type = new Facts.Type();
    type.id = program.facts.types.size();
    type.name = (outer == null ? "" : outer.name + ".") + tree.getSimpleName();
    type.qualified = declared.getQualifiedName().toString();
    type.file = file;
    type.line = lineOf(tree, tree.getModifiers());
    type.doc = program.trees.getDocComment(getCurrentPath());
    type.isInterface = element.getKind().isInterface();
    type.isAbstract = type.isInterface || tree.getModifiers().getFlags().contains(Modifier.ABSTRACT);
    type.isAnnotation = element.getKind() == ElementKind.ANNOTATION_TYPE;
    type.imports.addAll(imports);
    type.annotations = annotations(tree.getModifiers());
    for (Tree parent : Syntax.supertypes(tree)) {
      type.listed.add(Syntax.simple(parent));
      Syntax.collectNames(parent, type.namedInHeader);
    }
    program.facts.types.add(type);
    program.typeOf.put(element, type);
    program.bySimpleName.computeIfAbsent(tree.getSimpleName().toString(), name -> new ArrayList<>()).add(type);
    scan(tree.getMembers(), type);
    if (element.getKind() == ElementKind.RECORD) {
      addRecordMembers(declared, type);
    }
    return null;
  }

  /** Returns the line of a declaration itself, after its annotations. */
  private int lineOf(Tree tree, ModifiersTree modifiers) {
    int at = (int) program.trees.getSourcePositions().getEndPosition(unit, modifiers);
    if (at < 0) {
      return program.line(unit, tree);
    }
    CharSequence text = Main.Source.textOf(unit);
    while (at < text.length() - 1 && Character.isWhitespace(text.charAt(at))) {
      at++;
    }
    return program.line(unit, at);
  }

  @Override
  public Void visitBlock(BlockTree tree, Facts.Type type) {
    return null;
  }

  @Override
  public Void visitVariable(VariableTree tree, Facts.Type type) {
    String value = null;
    if (program.trees.getElement(getCurrentPath()) instanceof VariableElement field) {
      value = field.getKind() == ElementKind.ENUM_CONSTANT ? tree.getName().toString() : constant(getCurrentPath(), tree.getInitializer());
    }
    if (type != null) {
      type.fields.add(new Facts.Field(tree.getName().toString(), written(tree.getType()), lineOf(tree, tree.getModifiers()), program.trees.getDocComment(getCurrentPath()), value));
    }
    return null;
  }

  private static String written(Tree type) {
    return type == null || type.toString().equals("void") ? "" : type.toString();
  }

  @Override
  public Void visitMethod(MethodTree tree, Facts.Type type) {
    int line = lineOf(tree, tree.getModifiers());
    if (type == null || !(program.trees.getElement(getCurrentPath()) instanceof ExecutableElement element) || element.getParameters().size() != tree.getParameters().size()) {
      program.facts.gap(file, line, "the compiler could not make out the method " + tree.getName() + ", and it is not in the design");
      return null;
    }
    boolean implicit = program.trees.getSourcePositions().getEndPosition(unit, tree) < 0;
    Facts.Method method = add(type, element, implicit ? type.line : line);
    method.isImplicit = implicit;
    method.isAbstract = tree.getBody() == null;
    method.returns = written(tree.getReturnType());
    method.doc = program.trees.getDocComment(getCurrentPath());
    method.annotations = annotations(tree.getModifiers());
    if (tree.getDefaultValue() instanceof ExpressionTree value) {
      method.defaults = values(value);
    }
    for (int i = 0; i < tree.getParameters().size(); i++) {
      VariableTree param = tree.getParameters().get(i);
      TypeMirror mirror = element.getParameters().get(i).asType();
      String erasure = Program.isKnown(mirror) ? program.erasure(mirror) : Syntax.simple(param.getType());
      method.params.add(new Facts.Param(param.getName().toString(), written(param.getType()), erasure, annotations(param.getModifiers())));
    }
    if (element.getModifiers().contains(Modifier.NATIVE)) {
      program.facts.note(file, line, method.name + " is native: what it does is not in the design");
    }
    return null;
  }

  private Facts.Method add(Facts.Type type, ExecutableElement element, int line) {
    boolean constructs = element.getKind() == ElementKind.CONSTRUCTOR;
    Facts.Method method = program.addMethod(type, constructs ? Syntax.simple(type.name) : element.getSimpleName().toString(), line);
    method.element = element;
    method.isConstructor = constructs;
    method.isVariadic = element.isVarArgs();
    method.isPublic = element.getModifiers().contains(Modifier.PUBLIC);
    method.isPrivate = element.getModifiers().contains(Modifier.PRIVATE);
    method.isStatic = element.getModifiers().contains(Modifier.STATIC);
    method.isFinal = element.getModifiers().contains(Modifier.FINAL);
    type.methods.add(method);
    program.methodOf.put(element, method);
    return method;
  }

  /** Adds what the compiler generates for a record. */
  private void addRecordMembers(TypeElement element, Facts.Type type) {
    for (RecordComponentElement component : element.getRecordComponents()) {
      String name = component.getSimpleName().toString();
      Facts.Field field = type.fields.stream().filter(f -> f.name().equals(name)).findFirst().orElseThrow();
      if (component.getAccessor() != null && !program.methodOf.containsKey(component.getAccessor())) {
        Facts.Method accessor = add(type, component.getAccessor(), field.line());
        accessor.returns = field.type();
        accessor.recordAccess("read", type, name, type, "this", field.line());
      }
      type.methods.stream().filter(m -> m.isConstructor).forEach(m -> m.recordAccess("write", type, name, type, "this", m.line));
    }
  }

  private List<Facts.Annotation> annotations(ModifiersTree modifiers) {
    return modifiers.getAnnotations().stream().map(this::annotation).toList();
  }

  private Facts.Annotation annotation(AnnotationTree tree) {
    List<Facts.Argument> arguments = new ArrayList<>();
    for (ExpressionTree argument : tree.getArguments()) {
      arguments.add(argument instanceof AssignmentTree pair
          ? new Facts.Argument(Syntax.name(pair.getVariable()), values(pair.getExpression()))
          : new Facts.Argument("value", values(argument)));
    }
    return new Facts.Annotation(Syntax.simple(tree.getAnnotationType()), qualified(tree.getAnnotationType()), program.line(unit, tree), arguments);
  }

  private String qualified(Tree type) {
    if (program.trees.getElement(new TreePath(getCurrentPath(), type)) instanceof TypeElement element && Program.isKnown(element.asType())) {
      return element.getQualifiedName().toString();
    }
    String name = type.toString();
    return name.contains(".") ? name : imports.stream().filter(imported -> imported.endsWith("." + name)).findFirst().orElse(null);
  }

  private List<Facts.Value> values(ExpressionTree value) {
    List<Facts.Value> values = new ArrayList<>();
    for (ExpressionTree item : value instanceof NewArrayTree array && array.getInitializers() != null ? array.getInitializers() : List.of(value)) {
      String text = constant(getCurrentPath(), item);
      values.add(text != null ? new Facts.Value(text, true, null)
          : new Facts.Value(partly(item), false, item instanceof AnnotationTree inner ? annotation(inner) : null));
    }
    return values;
  }

  /** Returns the text of an expression that is not constant. In a sum, the constants are filled in and the rest is between guillemets. */
  private String partly(ExpressionTree expression) {
    if (!(Syntax.unwrap(expression) instanceof BinaryTree sum) || sum.getKind() != Tree.Kind.PLUS) {
      return expression.toString();
    }
    StringBuilder text = new StringBuilder();
    for (ExpressionTree part : List.of(sum.getLeftOperand(), sum.getRightOperand())) {
      String known = Syntax.unwrap(part) instanceof BinaryTree ? partly(part) : constant(getCurrentPath(), part);
      text.append(known != null ? known : "\u00ab" + part + "\u00bb");
    }
    return text.toString();
  }

  /** Returns the text of a constant expression, or null. */
  private String constant(TreePath parent, ExpressionTree expression) {
    return Objects.toString(Syntax.constant(expression, name -> program.trees.getElement(new TreePath(parent, name))), null);
  }
}
