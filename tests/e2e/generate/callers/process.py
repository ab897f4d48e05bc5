"""A parser leaves the process alone, works in threads, and has errors that can go to another process."""

import copy
import pickle
import sys
from concurrent.futures import ThreadPoolExecutor

from parser import Diagnostic, ParseError, parse_text, parse_tree

limit = sys.getrecursionlimit()
del sys.setrecursionlimit
sys.setswitchinterval(1e-5)


def count_nodes(depth: int) -> int:
    text = "(" * depth + "1" + ")" * depth
    assert parse_text(text).rule == "item"
    tree = parse_tree(text)
    assert not tree.errors
    return sum(node.type == "rule" for node, _ in tree.root.walk())


depths = [1, 1_900, 50, limit, 0, 1_500] * 2
with ThreadPoolExecutor(4) as pool:
    assert list(pool.map(count_nodes, depths)) == [depth + 1 for depth in depths]

try:
    parse_text("(\n 1 2")
except ParseError as error:
    for twin in (pickle.loads(pickle.dumps(error)), copy.copy(error)):
        assert type(twin) is ParseError and (twin.position, twin.line, twin.column) == (2, 2, 4)
        print(twin)

errors = pickle.loads(pickle.dumps(parse_tree("(1").errors))
assert type(errors[0]) is Diagnostic
print(*errors)
