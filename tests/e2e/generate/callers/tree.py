from parser import Ast, SyntaxTree, Tokens, parse_tokens, parse_tree, tokenize


def show(expr: Ast.Expr) -> str:
    if isinstance(expr, Ast.ExprAdd):
        return f"add({show(expr.left)}, {show(expr.right)})"
    if isinstance(expr, Ast.ExprCast):
        return f"cast({expr.name.text}, {show(expr.expr)})"
    if isinstance(expr, Ast.ExprLambda):
        return f"lambda({''.join(name.text for name in expr.params)})"
    return expr.node.text


def first_assignment(tree: SyntaxTree) -> Ast.StatementAssign:
    program = Ast.Program.cast(tree.root)
    assert program
    statement = program.statements.statement
    assert isinstance(statement, Ast.StatementAssign)
    return statement


tree = parse_tree("é = (t) b + /* c */ (x, y) => z;")
assign = first_assignment(tree)
assert show(assign.value) == "add(cast(t, b), lambda(xy))"
assert (assign.target.name.start, assign.target.name.end, assign.target.name.kind) == (0, 2, "name")
assert assign.target.call is None and not tree.errors
assert Ast.ExprAdd.cast(assign.value.node) and not Ast.ExprCast.cast(assign.value.node)
assert assign.value.node == assign.expr.node != assign.node

# A part that the grammar requires is there even if the text lacks it.
value = first_assignment(parse_tree(b"a = b + ;")).value
assert (show(value), [node.type for node, _ in value.node.walk()][-1]) == ("add(b, )", "missing")

tokens = tokenize("a + + b;")
assert parse_tokens(tokens).errors
tokens.retain(lambda kind, start, _: kind != "+" or start == 2)
assert len(list(tokens)) == 4 and not parse_tokens(tokens).errors

tokens = Tokens("1\n2 3")
for kind, start, end in [("name", 0, 1), ("+", 2, 3), (";", 4, 99)]:
    tokens.push(kind, start, end)
assert str(parse_tokens(tokens).errors[0]) == "line 2, column 3: expected an expr, found `3`"
print("done")
