mod parser;

use parser::ast::{Expr, Program, Statement};
use parser::{Kind, NodeType, Rule, Tokens};

fn show(expr: Expr) -> String {
    match expr {
        Expr::Add(add) => format!("add({}, {})", show(add.left()), show(add.right())),
        Expr::Cast(cast) => format!("cast({}, {})", cast.name().text(), show(cast.expr())),
        Expr::Lambda(lambda) => format!("lambda({})", lambda.params().map(|name| name.text()).collect::<String>()),
        other => other.node().text().to_owned(),
    }
}

fn first_statement<'a>(tree: &'a parser::SyntaxTree) -> Statement<'a> {
    Program::cast(tree.root()).unwrap().statements().statement().unwrap()
}

fn main() {
    let tree = parser::parse_tree("a = (t) b + /* c */ (x, y) => z;");
    let Statement::Assign(assign) = first_statement(&tree) else { panic!() };
    assert_eq!(show(assign.value()), "add(cast(t, b), lambda(xy))");
    assert_eq!(assign.target().name().range(), 0..1);
    assert!(assign.target().call().is_none() && tree.errors().is_empty());

    // A part that the grammar requires is there even if the text lacks it.
    let tree = parser::parse_tree("a = b + ;");
    let Statement::Assign(assign) = first_statement(&tree) else { panic!() };
    let mut types = Vec::new();
    assign.value().node().walk(|node, _| types.push(node.node_type()));
    assert_eq!((show(assign.value()).as_str(), types.last()), ("add(b, )", Some(&NodeType::Missing)));

    let mut tokens = parser::tokenize("a + + b;");
    tokens.retain(|kind, range| kind != Kind::Plus || range.start == 2);
    assert!(tokens.iter().count() == 4 && parser::parse_tokens(Rule::Program, tokens).errors().is_empty());

    let mut tokens = Tokens::new("1\n2 3");
    for (kind, range) in [(Kind::Name, 0..1), (Kind::Plus, 2..3), (Kind::Semicolon, 4..99)] {
        tokens.push(kind, range);
    }
    let tree = parser::parse_tokens(Rule::Program, tokens);
    assert_eq!(tree.errors()[0].to_string(), "line 2, column 3: expected an expr, found `3`");
    assert!(Program::cast(parser::parse_tokens(Rule::Expr, parser::tokenize("a")).root()).is_none());
    println!("done");
}
