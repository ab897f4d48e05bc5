//! Notes that yacc's `%type` and `%expect` are ignored.

use crate::lint::context::LintContext;
use crate::parse::NoteKind;
use crate::problem::{Code, Problem};

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let message = "ignored: yacc's `%type` and `%expect` play no part in LL(1) parsing";
    let first = context.noted(NoteKind::IgnoredYacc).next()?;
    Some(Problem { ignored: true, ..Problem::new(Code::Notation, first.span, message) })
}
