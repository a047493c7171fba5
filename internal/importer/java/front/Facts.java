import java.util.*;

/** What the Go side is told: the public fields. Types and methods are known by their positions. */
final class Facts {
  public final List<Type> types = new ArrayList<>();
  public final List<Method> methods = new ArrayList<>();
  public final List<Note> notes = new ArrayList<>();
  public int unresolved, intoMissing;

  void note(int file, int line, String message) {
    notes.add(new Note(file, line, message, false));
  }

  /** A gap is a note of something left out that bears on access. */
  void gap(int file, int line, String message) {
    notes.add(new Note(file, line, message, true));
  }

  record Note(int file, int line, String message, boolean gap) {}

  /** A value in an annotation, which may be another annotation. One that is not a known constant has its source text. */
  record Value(String text, boolean known, Annotation annotation) {}

  record Argument(String name, List<Value> values) {}

  /** The qualified name is null if neither the source nor an import tells it. */
  record Annotation(String name, String qualified, int line, List<Argument> arguments) {}

  record Field(String name, String type, int line, String doc, String value) {}

  /** The type is as written, and the erasure is qualified if it is known. */
  record Param(String name, String type, String erasure, List<Annotation> annotations) {}

  /**
   * A call of a method, or a read or write of a field of an owner, on an object of some type (or
   * -1). The receiver is "this", "super", "guess" for a call that was matched by name alone, or null.
   */
  record Use(String mode, int method, int owner, String field, int on, String receiver, int line) {}

  static final class Type {
    public String name, qualified, doc;
    public int file, line;
    public boolean isAbstract, isInterface, isAnnotation;
    public final List<Integer> supers = new ArrayList<>();
    /** The simple names of the supertypes that it lists, missing ones too. */
    public final List<String> listed = new ArrayList<>();
    /** What its file imports. */
    public final List<String> imports = new ArrayList<>();
    public List<Annotation> annotations;
    public final List<Field> fields = new ArrayList<>();
    /** Sets of methods that are one method in this type, the one that runs first. */
    public final List<List<Integer>> overrides = new ArrayList<>();

    int id;
    boolean hasMissingSuper;
    Method initialiser;
    final List<Method> methods = new ArrayList<>();
    final Set<String> namedInHeader = new LinkedHashSet<>();
  }

  static final class Method {
    public int owner, line;
    /** For a lambda or a method of an anonymous class, the method that it is written in. */
    public int parent = -1;
    public String name, returns, doc;
    public final List<Param> params = new ArrayList<>();
    public boolean isPublic, isPrivate, isStatic, isAbstract, isConstructor, isImplicit, isFinal;
    /** For an element of an annotation, its default. */
    public List<Value> defaults;
    /** It is not in the source, and is taken to come from a supertype that is missing. */
    public boolean isAssumed;
    /** It overrides a method of a library, which may therefore call it. */
    public boolean isCallback;
    public List<Annotation> annotations = List.of();
    public final Set<Use> uses = new LinkedHashSet<>();

    int id;
    boolean isVariadic;
    javax.lang.model.element.ExecutableElement element;

    boolean takes(int arguments) {
      return arguments < 0 || arguments == params.size() || isVariadic && arguments >= params.size() - 1;
    }

    void call(Method callee, Type on, String receiver, int line) {
      uses.add(new Use("", callee.id, -1, null, on == null ? -1 : on.id, receiver, line));
    }

    void recordAccess(String mode, Type owner, String field, Type on, String receiver, int line) {
      uses.add(new Use(mode, -1, owner.id, field, on == null ? -1 : on.id, receiver, line));
    }
  }
}
