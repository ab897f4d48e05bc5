//! `%adaptive`, labels, names of alternatives, `%prec` and sample files.

use ll1_syntax::grammar::Grammar;
use ll1_syntax::lint::Linted;

/// Each production on a line, as `head → label:symbol … #Name @level`.
fn annotated(text: &str) -> String {
    let grammar = Linted::parse(text);
    assert_eq!(grammar.problems(), [], "{text}");
    let (cfg, mut lines) = (grammar.cfg(), String::new());
    for production in cfg.productions() {
        lines += &format!("{} →", grammar.name(ll1_syntax::grammar::Symbol::Rule(cfg.head(production))));
        for (position, &symbol) in cfg.body(production).iter().enumerate() {
            let label = grammar.symbol_label(production, position).map_or(String::new(), |label| format!("{label}:"));
            lines += &format!(" {label}{}", grammar.name(symbol));
        }
        lines.extend(grammar.alternative_name(production).map(|name| format!(" #{name}")));
        lines.extend(grammar.prec_level(production).map(|level| format!(" @{level}")));
        lines.push('\n');
    }
    lines
}

#[test]
fn alternatives_have_names_labels_and_levels() {
    let text = "%adaptive\n%left '+'\n%right NEG\ne : left=e '+' right=e  # Add\n  | '-' e %prec NEG #Negate // sign\n  \
                | 'n' # Leaf | 'm' # Leaf %prefer\n  | 'x' # a plain comment\n  ; # end\n";
    assert_eq!(annotated(text), "e → left:e + right:e #Add\ne → - e #Negate @1\ne → n #Leaf\ne → m #Leaf\ne → x\n");
    let grammar = Grammar::parse(text);
    let level = |name| grammar.token_level(grammar.find_token(name).unwrap());
    assert_eq!((level("+"), level("-")), (Some(0), None));
}

#[test]
fn a_label_before_a_group_is_on_its_helper() {
    assert_eq!(
        annotated("%adaptive\ns:\n  op=('+' | '-')\n  xs='x'*\n  (ys+='y')+ # All ;\n"),
        "s → op:s#1 xs:s#2 s#3 #All\ns#1 → +\ns#1 → -\ns#2 → x s#2\ns#2 →\ns#3 → ys:y s#4\ns#4 → ys:y s#4\ns#4 →\n"
    );
}

#[test]
fn without_the_directive_there_are_no_labels_or_names() {
    for top in ["", "// %adaptive\n", "/*\n%adaptive\n*/\n"] {
        assert_eq!(annotated(&format!("{top}s -> id=n\n")), "s → id = n\n");
        assert_eq!(annotated(&format!("{top}s ::= 'a'? # Maybe\n")), "s → s#1\ns#1 → a\ns#1 →\n");
    }
}

#[test]
fn a_misplaced_name_or_label_is_an_error() {
    for (body, wanted) in [
        ("('a' # A | 'b')*", "inside a group"),
        ("'a'* # A\n  'b'", "must end its alternative"),
        ("x=y='a'*", "only one label"),
        ("'a'* x=ε", "followed by a symbol"),
    ] {
        let grammar = Linted::parse(format!("%adaptive\ns ::= {body}\n"));
        assert!(grammar.reading_error().is_some_and(|error| error.message.contains(wanted)), "{body}");
    }
}

#[test]
fn sample_files_are_quoted_patterns() {
    let grammar = Linted::parse("%accept-file \"ok/**/*.x\" 'a b.x' // good\n%reject-file \"bad/*\"\ns -> a\n");
    let files: Vec<_> = grammar.sample_files().iter().map(|files| (files.accept, files.glob.as_str())).collect();
    assert_eq!(files, [(true, "ok/**/*.x"), (true, "a b.x"), (false, "bad/*")]);
    assert!(Linted::parse("%accept-file ok.x\ns -> a\n").reading_error().unwrap().message.contains("in quotes"));
}
