"""An interpreter for Plot, which prints what the pen does. It needs `plot.py`, the generated parser."""

import operator
import sys
from pathlib import Path

from plot import Ast, parse_tree

OPERATORS = {"<": operator.lt, "+": operator.add, "-": operator.sub, "*": operator.mul}


def evaluate(expr: Ast.Expr, variables: dict[str, int]) -> int:
    match expr:
        case Ast.ExprBinary(left=left, op=op, right=right):
            return int(OPERATORS[op.text](evaluate(left, variables), evaluate(right, variables)))
        case Ast.ExprGroup():
            return evaluate(expr.expr, variables)
        case Ast.ExprVariable():
            return variables.get(expr.name.text, 0)
        case _:
            return int(expr.node.text)


def execute(statements: list[Ast.Statement], variables: dict[str, int]) -> None:
    for statement in statements:
        match statement:
            case Ast.StatementAssign():
                variables[statement.name.text] = evaluate(statement.value, variables)
            case Ast.StatementCall():
                print(statement.name.text, *(evaluate(argument, variables) for argument in statement.arguments))
            case Ast.StatementRepeat():
                for _ in range(evaluate(statement.count, variables)):
                    execute(statement.block.body, variables)
            case Ast.StatementIf():
                block = statement.then if evaluate(statement.test, variables) else statement.otherwise
                execute(block.body if block else [], variables)


def main(path: str) -> None:
    tree = parse_tree(Path(path).read_bytes())
    program = Ast.Program.cast(tree.root)
    if tree.errors or not program:
        sys.exit("\n".join(f"{path}: {error}" for error in tree.errors))
    execute(program.body, {})


if __name__ == "__main__":
    main(sys.argv[1])
