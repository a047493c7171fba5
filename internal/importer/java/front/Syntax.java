import com.sun.source.tree.*;
import com.sun.source.util.TreeScanner;
import java.util.*;
import java.util.function.Function;
import javax.lang.model.element.Element;
import javax.lang.model.element.VariableElement;

/** What can be told from a tree without its types. */
final class Syntax {
  /** Returns a type as it is written, without type arguments and annotations. */
  static String erased(Tree type) {
    if (type instanceof ParameterizedTypeTree generic) {
      return erased(generic.getType());
    } else if (type instanceof AnnotatedTypeTree annotated) {
      return erased(annotated.getUnderlyingType());
    } else if (type instanceof ArrayTypeTree array) {
      return erased(array.getType()) + "[]";
    }
    return type == null ? "" : type.toString();
  }

  static String simple(String name) {
    return name.substring(name.lastIndexOf('.') + 1);
  }

  static String simple(Tree type) {
    return simple(erased(type));
  }

  /** Returns the name that an identifier is or that a selection ends in, or "". */
  static String name(Tree tree) {
    if (tree instanceof MemberSelectTree select) {
      return select.getIdentifier().toString();
    }
    return tree instanceof IdentifierTree identifier ? identifier.getName().toString() : "";
  }

  /** Returns what stands before the dot of a selection, or null. */
  static ExpressionTree qualifier(Tree tree) {
    return tree instanceof MemberSelectTree select ? select.getExpression() : null;
  }

  static ExpressionTree unwrap(ExpressionTree tree) {
    return tree instanceof ParenthesizedTree inner ? unwrap(inner.getExpression()) : tree;
  }

  /**
   * Returns the value of a literal, a constant, or a sum or difference of those, or null. The function
   * finds what a name means. It looks right first, where a long sum is shallow.
   */
  static Object constant(ExpressionTree expression, Function<Tree, Element> elementOf) {
    ExpressionTree tree = unwrap(expression);
    if (tree instanceof LiteralTree literal) {
      return literal.getValue();
    } else if (tree instanceof BinaryTree sum && (tree.getKind() == Tree.Kind.PLUS || tree.getKind() == Tree.Kind.MINUS)) {
      Object right = constant(sum.getRightOperand(), elementOf), left = right == null ? null : constant(sum.getLeftOperand(), elementOf);
      boolean adds = tree.getKind() == Tree.Kind.PLUS;
      if (left instanceof Integer x && right instanceof Integer y) {
        return adds ? x + y : x - y;
      }
      return adds && left != null && (left instanceof String || right instanceof String) ? left.toString() + right : null;
    }
    return !name(tree).isEmpty() && elementOf.apply(tree) instanceof VariableElement variable ? variable.getConstantValue() : null;
  }

  static List<Tree> supertypes(ClassTree tree) {
    List<Tree> supertypes = new ArrayList<>(tree.getImplementsClause());
    if (tree.getExtendsClause() != null) {
      supertypes.add(0, tree.getExtendsClause());
    }
    return supertypes;
  }

  /** Adds every identifier in a tree to a set. */
  static void collectNames(Tree tree, Set<String> names) {
    new TreeScanner<Void, Void>() {
      @Override
      public Void visitIdentifier(IdentifierTree node, Void unused) {
        names.add(name(node));
        return null;
      }

      @Override
      public Void visitMemberSelect(MemberSelectTree node, Void unused) {
        names.add(name(node));
        return super.visitMemberSelect(node, null);
      }
    }.scan(tree, null);
  }

  static AnnotationTree annotation(ModifiersTree modifiers, String name) {
    return modifiers.getAnnotations().stream().filter(a -> simple(a.getAnnotationType()).equals(name)).findFirst().orElse(null);
  }
}
