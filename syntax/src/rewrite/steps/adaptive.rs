//! Adds `%adaptive`, unless the file would then read differently.

use crate::grammar::{Grammar, insert_directive};
use crate::parse::TokenKind;
use crate::text::{Edit, Span, code};

/// The error says why not. With the directive, `x=y` is a label and `# Word` names an alternative.
pub fn edit(grammar: &Grammar) -> Result<Edit, String> {
    let edit = insert_directive(grammar, "%adaptive");
    let after = Grammar::parse(Edit::apply(grammar.text(), std::slice::from_ref(&edit)));
    let mut cfg = after.cfg().clone();
    cfg.adaptive = false;
    if cfg == *grammar.cfg() && after.syntax_error_count() <= grammar.syntax_error_count() {
        return Ok(edit);
    }
    let tokens = || after.tree().tokens_in(Span::new(0, after.text().len()));
    let first = |kind: TokenKind| Some(code(tokens().find(|token| token.kind == kind)?.span.of(after.text())));
    Err(match (first(TokenKind::Label), first(TokenKind::AlternativeName)) {
        (Some(label), _) => format!("{label} would be read as a label; put a space before its `=` first"),
        (None, Some(name)) => format!("a comment such as {name} would be read as a name; write it with `//` first"),
        (None, None) => "the file would be read differently with it".to_owned(),
    })
}
