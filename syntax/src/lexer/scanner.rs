//! A grammar's lexer. Making one checks the syntax of the patterns; the automaton is built when it is first used.

use std::sync::{Arc, OnceLock};

use super::hidden::{self, Hidden};
use super::lexicon::{Lexicon, Outcome, Written, written_patterns};
use super::nfa::Nfa;
use super::{Lexeme, LexerTables, LexerTooLarge, Scan, Tokens, pattern};
use crate::grammar::Grammar;
use crate::limits::Budget;
use crate::problem::{Code, Problem};
use crate::text::{Span, code};

#[derive(Clone, Debug)]
pub struct Scanner {
    compiled: Arc<Compiled>,
    /// Where each pattern stands in this version of the grammar.
    written: Vec<Written>,
    /// The patterns that are no regular expressions. They are left out.
    pub problems: Vec<Problem>,
}

/// All that follows from the lexicon, and so can be shared by many versions of a grammar.
#[derive(Debug)]
struct Compiled {
    lexicon: Lexicon,
    outcomes: Vec<Outcome>,
    /// For each pattern, what is wrong with it.
    faults: Vec<Option<String>>,
    nfa: OnceLock<Result<Nfa, LexerTooLarge>>,
    hidden: OnceLock<Vec<Hidden>>,
}

impl Compiled {
    fn new(lexicon: Lexicon, previous: Option<&Compiled>) -> Compiled {
        let texts = |lexicon: &Lexicon| lexicon.patterns.iter().map(|entry| entry.text.clone()).collect::<Vec<_>>();
        let faults = match previous.filter(|previous| texts(&previous.lexicon) == texts(&lexicon)) {
            Some(previous) => previous.faults.clone(),
            None => lexicon.patterns.iter().map(|entry| pattern::parse(&entry.text).err()).collect(),
        };
        Compiled { outcomes: lexicon.outcomes(), lexicon, faults, nfa: OnceLock::new(), hidden: OnceLock::new() }
    }
}

impl Scanner {
    pub fn new(grammar: &Grammar) -> Scanner {
        Scanner::reusing(grammar, None)
    }

    /// Keeps the work of an earlier version's scanner, as far as the terminals and the patterns are the same.
    pub fn reusing(grammar: &Grammar, previous: Option<&Scanner>) -> Scanner {
        let written = written_patterns(grammar);
        let lexicon = Lexicon::new(grammar, &written);
        let compiled = match previous.map(|previous| &previous.compiled) {
            Some(compiled) if compiled.lexicon == lexicon => Arc::clone(compiled),
            previous => Arc::new(Compiled::new(lexicon, previous.map(Arc::as_ref))),
        };
        let problem = |(pattern, fault): (&Written, &Option<String>)| {
            Some(Problem::new(Code::Syntax, pattern.span, format!("this pattern cannot be used: {}", fault.as_ref()?)))
        };
        Scanner { problems: written.iter().zip(&compiled.faults).filter_map(problem).collect(), compiled, written }
    }

    fn nfa(&self) -> Result<&Nfa, LexerTooLarge> {
        self.compiled.nfa.get_or_init(|| Nfa::new(&self.compiled.lexicon)).as_ref().map_err(|&error| error)
    }

    pub fn lexemes<'a>(&'a self, input: &'a str) -> Result<Scan<'a>, LexerTooLarge> {
        Scan::new(self.nfa()?, &self.compiled.outcomes, input)
    }

    /// Splits the whole input, and goes on after errors.
    pub fn tokenize(&self, input: &[u8]) -> Result<Tokens, LexerTooLarge> {
        let mut text = String::with_capacity(input.len());
        for chunk in input.utf8_chunks() {
            text += chunk.valid();
            text.extend(chunk.invalid().iter().map(|_| '\x1a'));
        }
        self.lexemes(&text)?.tokenize(input)
    }

    /// Stops after the first text that is no token.
    pub fn scan(&self, input: &str) -> Result<Vec<Lexeme>, LexerTooLarge> {
        let mut scan = self.lexemes(input)?;
        let lexemes = scan.by_ref().collect();
        scan.finish().map(|_| lexemes)
    }

    /// The lexemes with these indexes, of an input that has been scanned that far before.
    pub fn scan_again(&self, input: &str, indexes: std::ops::Range<usize>) -> Vec<Lexeme> {
        self.lexemes(input).map(|scan| scan.take(indexes.end).skip(indexes.start).collect()).unwrap_or_default()
    }

    /// For a lexeme with no token: the place in the grammar that names it, if it is declared and no rule uses it.
    pub fn unused_name(&self, input: &str, lexeme: Lexeme) -> Option<Span> {
        let entry = self.lexemes(input).ok()?.longest_match(lexeme.span.start()).ok()?.entry;
        self.written[self.compiled.lexicon.pattern_index(entry)?].name
    }

    pub fn tables(&self) -> Result<LexerTables, LexerTooLarge> {
        LexerTables::new(self.nfa()?, &self.compiled.outcomes)
    }

    /// A warning for each pattern that never wins. It takes the whole automaton; if that is too large, there are none.
    pub fn hidden_patterns(&self, grammar: &Grammar, budget: &mut Budget) -> Vec<Problem> {
        let Compiled { lexicon, hidden, .. } = &*self.compiled;
        if hidden.get().is_none()
            && !lexicon.patterns.is_empty()
            && self.problems.is_empty()
            && let Ok(found) = self.nfa().and_then(|nfa| hidden::find(lexicon, nfa, budget))
        {
            hidden.get_or_init(|| found);
        }
        hidden.get().into_iter().flatten().map(|hidden| self.warning(grammar, hidden)).collect()
    }

    fn warning(&self, grammar: &Grammar, hidden: &Hidden) -> Problem {
        let lexicon = &self.compiled.lexicon;
        let name = |&entry: &u32| match lexicon.pattern_index(entry).map(|index| self.written[index]) {
            Some(Written { name: Some(name), .. }) => code(name.of(grammar.text())),
            Some(Written { span, .. }) => code(&format!("%skip {}", span.of(grammar.text()))),
            None if hidden.rivals.len() > 1 => "a literal".to_owned(),
            None => code(&lexicon.literals[entry as usize].text),
        };
        let mut names: Vec<String> = hidden.rivals.iter().map(name).collect();
        names.dedup();
        if names.len() == hidden::RIVALS {
            names[hidden::RIVALS - 1] = "others".to_owned();
        }
        let cause = match names.split_last() {
            None => "it fits no text, or only the empty one".to_owned(),
            Some((only, [])) => format!("all that it fits goes to {only}"),
            Some((last, others)) => format!("all that it fits goes to {} or {last}", others.join(", ")),
        };
        let rule = if names.is_empty() { "" } else { "; on a tie a literal wins, and then the earlier pattern" };
        let message = format!("this pattern never matches: {cause}{rule}");
        Problem::new(Code::Unreachable, self.written[hidden.pattern].span, message)
    }
}
