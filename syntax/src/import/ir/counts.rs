//! Expands a bounded repetition, such as ABNF's `2*4DIGIT` or Lark's `x ~ 2..4`, into copies and options.

use super::model::{Term, symbols};
use crate::parse::Repeat;

/// The most symbols that one repetition is written out to.
const MAX_SYMBOLS: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Count {
    pub least: usize,
    /// None if there is no bound.
    pub most: Option<usize>,
}

impl Count {
    pub const OPTIONAL: Count = Count { least: 0, most: Some(1) };
    pub const ANY: Count = Count { least: 0, most: None };
    pub const AT_LEAST_ONCE: Count = Count { least: 1, most: None };

    /// The error is for bounds in the wrong order.
    pub fn new(least: usize, most: Option<usize>) -> Result<Count, String> {
        match most {
            Some(most) if most < least => Err(format!("a repetition asks for at least {least} but at most {most}")),
            _ => Ok(Count { least, most }),
        }
    }

    /// `x (',' x)*` for one or more. That has `x` twice, so a long `x` gives `(x ','?)+` instead, and `remark` is told.
    pub fn separated(self, terms: Vec<Term>, separator: Vec<Term>, remark: impl FnOnce(String)) -> Vec<Term> {
        if self.most == Some(0) {
            return Vec::new();
        }
        if symbols(&terms).len() > MAX_SYMBOLS {
            remark(
                "a list's item is too long to write twice, so the list loses its bounds and may lack separators"
                    .to_owned(),
            );
            let round = [terms, vec![Term::Group(Repeat::Optional, vec![separator])]].concat();
            return vec![Term::Group(if self.least == 0 { Repeat::Any } else { Repeat::AtLeastOnce }, vec![round])];
        }
        let others = Count { least: self.least.saturating_sub(1), most: self.most.map(|most| most - 1) };
        let list = [terms.clone(), others.of([separator, terms].concat(), remark)].concat();
        if self.least == 0 { vec![Term::Group(Repeat::Optional, vec![list])] } else { list }
    }

    /// `x (x x?)?` for one to three. Where that would be too long, the bounds are dropped and `remark` is told.
    pub fn of(self, terms: Vec<Term>, remark: impl FnOnce(String)) -> Vec<Term> {
        let repeated = |repeat| match &terms[..] {
            [term] => term.clone().repeated(repeat),
            _ => Term::Group(repeat, vec![terms.clone()]),
        };
        let copies = self.most.unwrap_or(self.least).max(self.least);
        if terms.is_empty() || (self.least, self.most) == (1, Some(1)) {
            return terms;
        }
        if copies > 1 && copies.saturating_mul(symbols(&terms).len().max(1)) > MAX_SYMBOLS {
            remark(format!("a repetition is too long to write out {copies} times, so it is left unbounded"));
            return vec![repeated(if self.least == 0 { Repeat::Any } else { Repeat::AtLeastOnce })];
        }
        let times = |count: usize| std::iter::repeat_n(terms.clone(), count).flatten();
        let Some(most) = self.most else {
            let last = repeated(if self.least == 0 { Repeat::Any } else { Repeat::AtLeastOnce });
            return times(self.least.saturating_sub(1)).chain([last]).collect();
        };
        let nest = |inner: Option<Term>, _| {
            Some(inner.map_or_else(
                || repeated(Repeat::Optional),
                |inner| Term::Group(Repeat::Optional, vec![times(1).chain([inner]).collect()]),
            ))
        };
        times(self.least).chain((self.least..most).fold(None, nest)).collect()
    }
}
