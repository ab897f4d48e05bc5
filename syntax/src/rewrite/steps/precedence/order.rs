//! Sorts operators into levels: as declared, or else by convention, or else as written.
//!
//! Declarations mean what they do in Bison. An operator takes its left operand by the level of its first token. Its right
//! operand ends by the level of the alternative, which is that of `%prec` or else of its last terminal that has one.

use super::convention::{self, Tier};
use super::operators::{Fixity, Operator};
use crate::grammar::{Grammar, TokenId};
use crate::parse::{Associativity, Repeat};
use crate::rewrite::annotations;
use crate::rewrite::facts::Facts;
use crate::rewrite::terms::{Choice, Sequence, Term, group};

/// The tokens of an operator are looked for through this many rules, as in `Op -> AddOp | MulOp`.
const SPELLING_DEPTH: usize = 3;

/// The form of a level's rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Prefix,
    /// Postfix operators, and infix ones that group to the left.
    Left,
    Right,
}

/// What gave an operator its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Basis {
    Declaration,
    Convention,
    Writing,
}

#[derive(Clone, Debug)]
pub struct Ranked {
    pub operator: Operator,
    /// The tokens that it is known by. Juxtaposition has none.
    pub signs: Vec<TokenId>,
    /// The index of the `%left`, `%right` or `%nonassoc` line that gives it its place.
    pub declared: Option<usize>,
    /// The line by which an infix operator's right operand ends, if that is another.
    pub right_line: Option<Line>,
    pub tier: Option<Tier>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Line {
    index: usize,
    is_right: bool,
}

impl Line {
    /// Whether an operand that ends by this line stops before the level's operators, where Bison would reduce.
    pub fn stops_before(self, level: &Level) -> bool {
        let mut lines = level.members.iter().filter_map(|member| member.declared);
        lines.any(|other| other < self.index || (other == self.index && !self.is_right))
    }
}

#[derive(Debug)]
pub struct Level {
    pub shape: Shape,
    pub members: Vec<Ranked>,
}

impl Ranked {
    pub fn basis(&self) -> Basis {
        match (self.declared, self.tier) {
            (Some(_), _) => Basis::Declaration,
            (None, Some(_)) => Basis::Convention,
            (None, None) => Basis::Writing,
        }
    }

    fn is_infix(&self) -> bool {
        self.operator.fixity == Fixity::Infix
    }

    fn shape(&self, groups_to_the_right: bool) -> Shape {
        match self.operator.fixity {
            Fixity::Prefix => Shape::Prefix,
            Fixity::Infix if groups_to_the_right && self.right_line.is_none() => Shape::Right,
            Fixity::Infix | Fixity::Postfix => Shape::Left,
        }
    }
}

impl Level {
    pub fn tier(&self) -> Option<Tier> {
        self.members.iter().find_map(|member| member.tier)
    }

    pub fn has(&self, fixity: Fixity) -> bool {
        self.members.iter().any(|member| member.operator.fixity == fixity)
    }
}

/// Loosest first.
pub fn levels(grammar: &Grammar, facts: &Facts, operators: &[Operator]) -> Vec<Level> {
    let ranker = Ranker::new(grammar, facts, operators);
    let ranked: Vec<Ranked> = operators.iter().flat_map(|operator| ranker.split(operator)).collect();
    let mut levels = declared_levels(grammar, &ranked);
    for member in ranked.iter().filter(|member| member.declared.is_none()) {
        if let Some(tier) = member.tier {
            place_by_convention(&mut levels, member, tier);
        }
    }
    place_as_written(&mut levels, &ranked);
    // Prefix operators with nothing between their levels never compete, and neither do postfix ones.
    levels.dedup_by(|next, level| {
        let are_one = next.shape == level.shape && !next.has(Fixity::Infix) && !level.has(Fixity::Infix);
        if are_one {
            level.members.append(&mut next.members);
        }
        are_one
    });
    levels
}

/// A line with operators of several shapes is as many levels, in the order that gives yacc's grouping.
fn declared_levels(grammar: &Grammar, ranked: &[Ranked]) -> Vec<Level> {
    let mut levels = Vec::new();
    for (index, line) in grammar.precedence().iter().enumerate() {
        let is_right = line.associativity == Associativity::Right;
        let shapes =
            if is_right { &[Shape::Prefix, Shape::Right, Shape::Left][..] } else { &[Shape::Left, Shape::Prefix] };
        for &shape in shapes {
            let belongs = |member: &&Ranked| member.declared == Some(index) && member.shape(is_right) == shape;
            levels.push(Level { shape, members: ranked.iter().filter(belongs).cloned().collect() });
        }
    }
    levels.retain(|level| !level.members.is_empty());
    levels
}

fn place_by_convention(levels: &mut Vec<Level>, member: &Ranked, tier: Tier) {
    let shape = member.shape(tier.groups_to_the_right());
    if let Some(level) = levels.iter_mut().find(|level| level.tier() == Some(tier) && level.shape == shape) {
        return level.members.push(member.clone());
    }
    // Among declared operators that have no tier, a tight one goes as far down as it can, and a loose one as far up.
    let goes_above = |level: &Level| level.tier().map_or(tier >= Tier::Unary, |other| other <= tier);
    let at = levels.iter().rposition(goes_above).map_or(0, |above| above + 1);
    levels.insert(at, Level { shape, members: vec![member.clone()] });
}

/// An unknown infix operator goes next to the one before it. The first is the loosest, as with `%left`, unless the
/// well-known ones are written tightest first, as for ANTLR.
fn place_as_written(levels: &mut Vec<Level>, ranked: &[Ranked]) {
    let infixes = || ranked.iter().filter(|member| member.is_infix());
    let tiers: Vec<Tier> = infixes().filter_map(|member| member.tier).collect();
    let is_tightest_first = tiers.windows(2).map(|pair| pair[0].cmp(&pair[1]) as isize).sum::<isize>() > 0;
    let mut previous = None;
    for member in infixes() {
        let is_like = |other: &Ranked| other.is_infix() && other.signs == member.signs;
        let mut at = levels.iter().position(|level| level.members.iter().any(is_like));
        if member.basis() == Basis::Writing {
            let is_loose = |level: &Level| level.tier().is_none_or(|tier| tier < Tier::Unary);
            let free = match previous {
                Some(previous) => previous + usize::from(!is_tightest_first),
                None if is_tightest_first => levels.iter().take_while(|level| is_loose(level)).count(),
                None => levels.iter().take_while(|level| is_loose(level) && !level.has(Fixity::Infix)).count(),
            };
            let own = *at.get_or_insert_with(|| {
                levels.insert(free, Level { shape: Shape::Left, members: Vec::new() });
                free
            });
            levels[own].members.push(member.clone());
        }
        previous = at;
    }
}

struct Ranker<'a> {
    grammar: &'a Grammar,
    facts: &'a Facts,
    operators: &'a [Operator],
    infix_spellings: Vec<&'a str>,
}

impl<'a> Ranker<'a> {
    fn new(grammar: &'a Grammar, facts: &'a Facts, operators: &'a [Operator]) -> Ranker<'a> {
        let mut ranker = Ranker { grammar, facts, operators, infix_spellings: Vec::new() };
        let infixes = operators.iter().filter(|operator| operator.fixity == Fixity::Infix);
        let signs = infixes.flat_map(|operator| ranker.signs(&operator.terms));
        ranker.infix_spellings = signs.map(|sign| ranker.spelling(sign)).collect();
        ranker
    }

    fn spelling(&self, token: TokenId) -> &'a str {
        &self.grammar.terminal(token).text
    }

    /// What the first term that cannot vanish starts with, as optional white space may come before it.
    fn signs(&self, terms: &[Term]) -> Vec<TokenId> {
        let non_nullable = terms.chunks(1).find(|term| !self.facts.is_nullable(term));
        self.facts.first(non_nullable.unwrap_or(terms)).view().iter().collect()
    }

    /// `E Op E` is several operators if those of `Op` differ in rank. A group is one level unless it is declared not to be.
    fn split(&self, operator: &Operator) -> Vec<Ranked> {
        let whole = self.rank(operator.clone());
        if self.choice_line(operator).is_some() {
            return vec![whole];
        }
        let is_group = matches!(operator.terms[..], [Term::Group(..)]);
        let part = |terms: Sequence| self.rank(Operator { terms, ..operator.clone() });
        let key = |part: &Ranked| {
            (part.declared, part.right_line, part.tier.filter(|_| part.declared.is_none() && !is_group))
        };
        let mut classes = Vec::<Vec<Ranked>>::new();
        for part in self.spelled_out(&operator.terms, SPELLING_DEPTH).into_iter().map(part) {
            match classes.iter_mut().find(|class| key(&class[0]) == key(&part)) {
                Some(class) => class.push(part),
                None => classes.push(vec![part]),
            }
        }
        match classes.len() {
            1 => vec![whole],
            _ if !self.facts.draft.ebnf => classes.concat(),
            _ => {
                let joined = |class: Vec<Ranked>| group(class.into_iter().map(|part| part.operator.terms).collect());
                classes.into_iter().map(joined).map(part).collect()
            }
        }
    }

    /// The operators that a rule or group of operators offers. A rule for one rank, such as `AddOp`, stays whole.
    fn spelled_out(&self, terms: &[Term], depth: usize) -> Choice {
        let draft = &self.facts.draft;
        let choice = match *terms {
            [Term::Rule(rule)] if depth > 0 && !draft.is_broken(rule) => draft.body(rule),
            [Term::Group(Repeat::Once, ref choice)] => choice,
            _ => return vec![terms.to_vec()],
        };
        let ranks = |sign: TokenId| {
            (
                self.grammar.token_level(sign),
                self.last_line(sign),
                convention::infix(self.spelling(sign), &self.infix_spellings),
            )
        };
        let is_one_rank = self.signs(terms).windows(2).all(|pair| ranks(pair[0]) == ranks(pair[1]));
        if is_one_rank || choice.iter().any(|each| self.facts.is_nullable(each) || each.iter().any(Term::is_mark)) {
            return vec![terms.to_vec()];
        }
        choice.iter().flat_map(|each| self.spelled_out(each, depth.saturating_sub(1))).collect()
    }

    /// A token on two lines is an infix or postfix operator by the first, and a prefix operator by the last.
    fn last_line(&self, sign: TokenId) -> Option<usize> {
        self.grammar.precedence().iter().rposition(|line| line.tokens.contains(&sign))
    }

    /// `%left -` is about subtraction if the rule has one. Negation then goes by a second line, or else by convention.
    fn prefix_line(&self, sign: TokenId) -> Option<usize> {
        let last = self.last_line(sign);
        last.filter(|_| last != self.grammar.token_level(sign) || !self.infix_spellings.contains(&self.spelling(sign)))
    }

    /// `%prec` gives a group or a rule of operators one level on both sides, as it does under `%adaptive`.
    fn choice_line(&self, operator: &Operator) -> Option<usize> {
        if matches!(operator.terms.first(), Some(Term::Token(_))) {
            return None;
        }
        annotations::level(self.grammar, operator.prec.as_ref()?)
    }

    /// The level of the whole alternative.
    fn own_line(&self, operator: &Operator) -> Option<usize> {
        if let Some(line) = operator.prec.as_ref().and_then(|prec| annotations::level(self.grammar, prec)) {
            return Some(line);
        }
        let line_of = |&sign: &TokenId| match operator.fixity {
            Fixity::Prefix if operator.terms.len() == 1 => self.prefix_line(sign),
            Fixity::Prefix => self.last_line(sign),
            Fixity::Infix | Fixity::Postfix => self.grammar.token_level(sign),
        };
        let mut terminals = operator.terms.chunks(1).rev().filter(|term| self.is_one_token(term, SPELLING_DEPTH));
        terminals.find_map(|term| self.signs(term).iter().find_map(line_of))
    }

    fn rank(&self, operator: Operator) -> Ranked {
        let (terms, signs) = (&operator.terms, self.signs(&operator.terms));
        let as_infix = signs.iter().find_map(|&sign| convention::infix(self.spelling(sign), &self.infix_spellings));
        let is_word = self.is_one_token(terms, SPELLING_DEPTH);
        let tier = match operator.fixity {
            Fixity::Infix if terms.is_empty() => Some(Tier::Application),
            Fixity::Infix => as_infix,
            // `E -> id` takes a member, and is no implication.
            Fixity::Postfix => as_infix
                .filter(|&tier| !is_word && !matches!(tier, Tier::Member | Tier::Implication | Tier::Cons))
                .or(Some(Tier::Postfix)),
            Fixity::Prefix if self.dangling_with(terms).next().is_some() => Some(Tier::Dangling),
            Fixity::Prefix if is_word => signs.iter().map(|&sign| convention::prefix(self.spelling(sign))).max(),
            Fixity::Prefix => Some(if self.is_cast(terms) { Tier::Unary } else { Tier::Binder }),
        };
        let own = self.own_line(&operator);
        let declared = match operator.fixity {
            // `if … then` shares the level of `if … then … else`, so that the two can be factored.
            Fixity::Prefix if tier == Some(Tier::Dangling) => {
                self.dangling_with(terms).filter_map(|other| self.own_line(other)).chain(own).max()
            }
            Fixity::Prefix => own.or_else(|| signs.iter().find_map(|&sign| self.prefix_line(sign))),
            Fixity::Infix | Fixity::Postfix => self
                .choice_line(&operator)
                .or_else(|| signs.iter().find_map(|&sign| self.grammar.token_level(sign)))
                .or(own),
        };
        let right_line = own.filter(|_| operator.fixity == Fixity::Infix && own != declared).map(|index| Line {
            index,
            is_right: self.grammar.precedence()[index].associativity == Associativity::Right,
        });
        Ranked { declared, right_line, operator, signs, tier }
    }

    fn is_one_token(&self, terms: &[Term], depth: usize) -> bool {
        let all = |choice: &Choice| choice.iter().all(|each| self.is_one_token(each, depth.saturating_sub(1)));
        match terms {
            [Term::Token(_)] => true,
            [Term::Group(_, choice)] => all(choice),
            [Term::Rule(rule)] => depth > 0 && all(self.facts.draft.body(*rule)),
            _ => false,
        }
    }

    fn is_cast(&self, terms: &[Term]) -> bool {
        matches!(*terms, [Term::Token(open), .., Term::Token(close)] if [open, close].map(|t| self.spelling(t)) == ["(", ")"])
    }

    /// The prefix operators that go on after this one's operand, or after whose operand this one goes on.
    fn dangling_with(&self, terms: &[Term]) -> impl Iterator<Item = &Operator> {
        let goes_on = |long: &[Term], short: &[Term]| matches!(long.strip_prefix(short), Some([Term::Rule(_), _, ..]));
        let prefixes = self.operators.iter().filter(|other| other.fixity == Fixity::Prefix);
        prefixes.filter(move |other| goes_on(terms, &other.terms) || goes_on(&other.terms, terms))
    }
}
