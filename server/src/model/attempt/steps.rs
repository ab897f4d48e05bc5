//! The rows of a trace: the stack, the input and the action at each step of the predictive parser.

use ll1_syntax::grammar::{END, ProductionId, RuleId, Symbol, TokenId};
use ll1_syntax::lexer::Lexeme;
use ll1_syntax::run::{Action, Stop};
use ll1_syntax::text::count;

use super::{Attempt, LONGEST_TRACE};
use crate::model::cells::first_few;
use crate::model::prose::{production_label, symbol_label};

pub struct TraceRow {
    /// The top first, and the end marker last.
    pub stack: Vec<String>,
    pub input: Vec<String>,
    /// `Produce`, `Match`, `Accept`, `Error` or `Guess`; in panic mode also `Pop`, `Skip` and `End`.
    pub verb: &'static str,
    pub detail: String,
    /// The cell of the table that the step looks at.
    pub cell: Option<(RuleId, TokenId)>,
    pub production: Option<ProductionId>,
}

impl Attempt<'_> {
    /// At most [`LONGEST_TRACE`] rows, with at most `window` symbols of the stack and of the input in each.
    pub fn rows(&self, window: usize) -> Vec<TraceRow> {
        self.rows_from(0, window)
    }

    /// Likewise, leaving out the steps before the one with index `first_step`.
    pub fn rows_from(&self, first_step: usize, window: usize) -> Vec<TraceRow> {
        let (grammar, trace) = (&self.snapshot.grammar, &self.run.trace);
        let first_read = trace.actions.iter().take(first_step).filter(|action| action.reads()).count();
        let lexemes = self.lexemes(first_read..first_read + LONGEST_TRACE + window + 1);
        let cut = |labels: &mut dyn ExactSizeIterator<Item = String>| {
            let mut shown = first_few(labels, window);
            shown.push("$".to_owned());
            shown
        };
        let (mut rows, mut steps) = (Vec::new(), 0..);
        trace.replay(grammar.cfg(), |stack, read, action| {
            if steps.next() < Some(first_step) {
                return true;
            }
            let ahead = &lexemes[read - first_read..];
            let (verb, mut detail) = self.describe(action, ahead.first());
            if let Some(tokens) = trace.tokens_seen(first_step + rows.len()) {
                detail = format!("{detail} (on {tokens} tokens)").trim_start().to_owned();
            }
            rows.push(TraceRow {
                stack: cut(&mut stack.iter().rev().map(|&symbol| symbol_label(grammar, symbol))),
                input: cut(&mut ahead.iter().map(|&lexeme| self.text_of(lexeme))),
                cell: stack.last().and_then(|top| top.rule()).zip(ahead.first().map_or(Some(END), |next| next.token)),
                production: if let Some(Action::Produce(production)) = action { Some(production) } else { None },
                verb,
                detail,
            });
            rows.len() < LONGEST_TRACE
        });
        rows
    }

    /// The verb and the detail of a row.
    fn describe(&self, action: Option<Action>, next: Option<&Lexeme>) -> (&'static str, String) {
        let (grammar, trace) = (&self.snapshot.grammar, &self.run.trace);
        match (action, &trace.stop) {
            (Some(Action::Produce(production)), _) => ("Produce", production_label(grammar, production)),
            (Some(Action::Match(token)), _) => ("Match", symbol_label(grammar, Symbol::Token(token))),
            (Some(Action::Pop(top)), _) => {
                let token = next.and_then(|next| next.token).unwrap_or(END);
                let is_synch = top.rule().is_some_and(|rule| self.snapshot.sets().follow(rule).contains(token));
                ("Pop", format!("{} ({})", symbol_label(grammar, top), if is_synch { "synch" } else { "missing" }))
            }
            (Some(Action::Skip), _) => ("Skip", next.map(|&next| self.text_of(next)).unwrap_or_default()),
            (None, Stop::Accepted) if trace.errors.is_empty() => ("Accept", String::new()),
            (None, Stop::Accepted) => ("End", format!("after {}", count(trace.errors.len(), "error"))),
            (None, Stop::Rejected(_)) => ("Error", String::new()),
            (None, Stop::Guess { .. }) => ("Guess", String::new()),
        }
    }
}
