"""It uses only what earlier releases have: a subclass of `Parser`, and a lexer that fails by itself."""

from __future__ import annotations

from collections.abc import Iterator

from parser import Node, ParseError, Parser, Token, parse

pulled: list[str] = []


def lex(text: str) -> Iterator[Token]:
    pulled.clear()
    for word in text.split():
        if word == "?":
            raise LookupError("from the lexer")
        pulled.append(word)
        yield Token(word, word)


class Counting(Parser):
    """It notes how far the lexer has got after each item, and takes `-` as an item."""

    def parse_item(self) -> None:
        if self.kind == "-":
            self.enter("dash")
            self.expect("-")
            self.leave()
        else:
            super().parse_item()
        node = self.open[-1].children[-1]
        assert isinstance(node, Node)
        print(node.rule, len(pulled))


text = "n , n = n , ( n , n , n ) , n"
assert Parser(lex(text)).run("list") == parse(lex(text))
Counting(lex("n , - , n = n")).run("list")
for text in ("( n n ?", "n , ?", "n , ,"):
    for run in (parse, lambda tokens: Parser(tokens).run("list")):
        try:
            run(lex(text))
        except (ParseError, LookupError) as error:
            print(error)
