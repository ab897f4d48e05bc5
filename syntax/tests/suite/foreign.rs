//! Other formats get one message that names them.

use ll1_syntax::lint::Linted;

#[test]
fn a_foreign_text_gets_one_message_with_its_name() {
    let cases = [
        ("Markdown", "# Lists\n\n```\nL -> x L | x\n```\n\nNote: see -> below\nThat is all (really.\n%done\n"),
        ("Markdown", "1. `L → x R`\n2. `R → , x R | ε`\n"),
        ("Markdown", "\\<l> ::= `x` \\<r>\n"),
        ("Markdown", "- L := 'x' R\n- R := ',' L\n"),
        ("Markdown", "| head | body |\n| --- | --- |\n| S | a S |\n"),
        ("LaTeX", "\\begin{align}\nL &\\to x L \\mid \\epsilon\n\\end{align}\n"),
        ("LaTeX", "$S \\rightarrow a S$\n"),
        ("HTML", "<!DOCTYPE html>\n<p>S &rarr; a</p>\n"),
        ("ABNF", "list = item *( \",\" item ) ; one | more\nitem = \"a\" / %x41\n"),
        ("Lark", "?start: item\n?item: NAME\n"),
        ("Lark", "start: WORD+\n%import common.WORD\n"),
        ("PEG", "List <- Item List?\nItem <- A / B\n"),
        ("PEG", "list = { item ~ (\",\" ~ item)* }\n"),
        ("ANTLR", "/* calc */\ngrammar Calc;\ne : e '*' e # Mul\n  | INT ;\nWS : [ \\t]+ -> skip ;\n"),
        ("ANTLR", "grammar Pair;\npair\n  : X X ;\nX : 'x' ;\n"),
        ("ANTLR", "lexer grammar Words;\nX : 'x' ;\n"),
        ("Bison", "%{\n#include <stdio.h>\n%}\n%%\ne : e '+' e { $$ = $1 + $3; } ;\n%%\nint main() {}\n"),
        ("Bison", "%token N\n%%\ne : N { puts(\"n\"); }\n  ;\n"),
        ("Bison", "e : e '+' N { $$ = $1 + $3; }\n  | N\n  ;\n"),
        ("Bison", "e : N {\n  use($1);\n}\n  | ID\n  ;\n"),
        ("Bison", "list : list ',' N { count++; } | N ;\n"),
        ("Coco/R", "COMPILER Sum\nPRODUCTIONS\nSum = 'n' { '+' 'n' }.\nEND Sum.\n"),
        ("lelwel", "token A='a';\nstart s;\ns: 'a'*;\n"),
        ("JavaCC", "PARSER_BEGIN(Sum)\nclass Sum {}\nPARSER_END(Sum)\nvoid sum() : {} { <N> }\n"),
        ("parol", "%start S\n%title \"Sums\"\n%%\nS: 'n' { '+' 'n' };\n"),
        ("GOLD", "\"Start Symbol\" = <L>\n<L> ::= x <L> |\n"),
        ("CUP", "terminal N;\nnon terminal e;\ne ::= N:n {: RESULT = n; :} ;\n"),
        ("Lemon", "%token_type {int}\ne(A) ::= N(B). { A = B; }\n"),
        ("nearley", "@builtin \"number.ne\"\nsum -> int {% id %}\n"),
        ("JSON or Python dictionary", "{\n  \"S\": [\"a S\", \"b\"]\n}\n"),
        ("JSON or Python dictionary", "{'S':'a S|T','T':'b'}\n"),
        ("Tree-sitter", "module.exports = grammar({\n  name: 'sum',\n});\n"),
        ("Xtext", "grammar a.Sum with org.eclipse.xtext.common.Terminals\nSum: n=INT;\n"),
        ("LALRPOP", "grammar;\npub Sum: i32 = { Num };\n"),
    ];
    for (name, text) in cases {
        let grammar = Linted::parse(text);
        assert!(grammar.foreign_format().is_some_and(|format| format.name().contains(name)), "{text}");
        assert!(grammar.is_empty() && matches!(grammar.problems(), [only] if only.message.contains(name)), "{text}");
    }
}

#[test]
fn a_grammar_that_borrows_from_a_format_is_read() {
    let texts = [
        "Lists\n\n```\nL -> x L | x\n```\n",
        "grammar demo;\nlist := item (',' item)* ;\nitem := 'x' ;\n",
        "grammar demo;\nList : Item (',' Item)* ;\nItem : 'x' ;\n",
        "%token N\n%%\nblock : '{' N ';' '}' ;\n%%\n",
        "block : { stmt ; } | stmt\nstmt : x\n",
        "Formulas\nmath -> x '\\to ' math\n  | \\rightarrow x\n",
        "Notes\n/*\n\\begin{align}\n%import x\n*/\n// \"Start Symbol\"\nS -> a\n",
        "%token maps /\\\\to /\nS -> a eps maps\n",
        "Products\nT = F R\nR = *F R | ε\nF = \"n\"\n",
    ];
    for text in texts {
        assert!(!Linted::parse(text).is_empty(), "{text}");
    }
}
