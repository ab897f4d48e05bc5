import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.example.Statements;
import org.example.Statements.Ast;
import org.example.Statements.Kind;
import org.example.Statements.NodeType;
import org.example.Statements.Rule;
import org.example.Statements.SyntaxNode;
import org.example.Statements.SyntaxTree;
import org.example.Statements.Tokens;

/** Run it with `-ea`. The parser's class has the name of a rule, whose view therefore gets an underscore. */
final class Tree {
    static String show(Ast.Expr expr) {
        if (expr instanceof Ast.ExprAdd add) return "add(" + show(add.left()) + ", " + show(add.right()) + ")";
        if (expr instanceof Ast.ExprCast cast) return "cast(" + cast.name().text() + ", " + show(cast.expr()) + ")";
        if (expr instanceof Ast.ExprLambda lambda) {
            return lambda.params().stream().map(SyntaxNode::text).collect(Collectors.joining("", "lambda(", ")"));
        }
        return expr.node().text();
    }

    static Ast.StatementAssign firstAssignment(SyntaxTree tree) {
        Ast.Statements_ statements = Ast.Program.cast(tree.root()).orElseThrow().statements();
        return (Ast.StatementAssign) statements.statement().orElseThrow();
    }

    public static void main(String[] arguments) throws InterruptedException {
        SyntaxTree tree = Statements.parseTree("\u00e9 = (t) b + /* c */ (x, y) => z;");
        Ast.StatementAssign assign = firstAssignment(tree);
        assert show(assign.value()).equals("add(cast(t, b), lambda(xy))");
        assert assign.target().name().end() == 2 && assign.target().name().kind() == Kind.NAME;
        assert assign.target().call().isEmpty() && tree.errors().isEmpty();
        assert assign.value().equals(assign.expr()) && Ast.Expr.cast(assign.node()).isEmpty();

        // A part that the grammar requires is there even if the text lacks it.
        Ast.Expr value = firstAssignment(Statements.parseTree("a = b + ;")).value();
        List<NodeType> types = new ArrayList<>();
        value.node().walk((node, depth) -> types.add(node.type()));
        assert show(value).equals("add(b, )") && types.get(types.size() - 1) == NodeType.MISSING;

        Tokens tokens = Statements.tokenize("a + + b;");
        assert !Statements.parseTokens(Rule.PROGRAM, tokens).errors().isEmpty();
        tokens.retain(token -> token.kind() != Kind.PLUS || token.start() == 2);
        assert tokens.toList().size() == 4 && Statements.parseTokens(Rule.PROGRAM, tokens).errors().isEmpty();

        tokens = new Tokens("1\n2 3".getBytes(StandardCharsets.UTF_8));
        tokens.push(Kind.NAME, 0, 1);
        tokens.push(Kind.PLUS, 2, 3);
        tokens.push(Kind.SEMICOLON, 4, 99);
        String error = Statements.parseTokens(Rule.PROGRAM, tokens).errors().get(0).toString();
        assert error.equals("line 2, column 3: expected an expr, found `3`");

        // The JVM gives this thread the least stack that it can, which is too little for recursive descent.
        Runnable deep = () -> {
            assert Statements.parseTree("(".repeat(1_900) + "a" + ")".repeat(1_900) + ";").errors().isEmpty();
            System.out.println("done");
        };
        Thread small = new Thread(null, deep, "small", 1);
        small.start();
        small.join();
    }
}
