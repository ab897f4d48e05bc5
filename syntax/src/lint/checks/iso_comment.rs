//! Finds `(* … *)` after a symbol in BNF, where it is read as terminals.

use super::doubt;
use crate::lint::context::LintContext;
use crate::lint::fixes::comment_inline;
use crate::parse::NoteKind;
use crate::problem::Problem;
use crate::text::{Edit, Span};

pub(in crate::lint) fn check(context: &LintContext) -> Option<Problem> {
    let (text, mut remarks) = (context.text, context.spans(NoteKind::IsoRemark));
    remarks.dedup_by_key(|remark| remark.end());
    let as_comment = |&remark: &Span| {
        let words = Span::new(remark.start() + 2, remark.end() - 2);
        Edit::replace(remark, comment_inline(text, words).text)
    };
    Some(
        doubt(*remarks.first()?, "`(* *)` after a symbol is a comment only in EBNF, so this is read as terminals")
            .with_likeliest("Write `/* */` for it", remarks.iter().map(as_comment))
            .with_fix("Keep the terminals", remarks.iter().map(|remark| Edit::insert(remark.start() + 1, " "))),
    )
}
