//! Detects a file's notation: its arrow, BNF or EBNF, spaced or compact, and its terminator.
//!
//! Each choice is one function, which counts the evidence of all rules. So one half-typed rule does not change it.

use super::evidence::{Declared, Evidence, LongWord, Marks, RuleEvidence};
use super::notation::{Notation, NotationOverrides};
use super::segments::Segment;
use super::spelling::WEAK_ARROWS;
use crate::text::Span;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct DetectedNotation {
    pub notation: Notation,
    pub pins: NotationOverrides,
    /// The close votes, each with the text that a warning should point at.
    pub doubts: Vec<(Choice, Span)>,
    /// The text may be in another format even if it parses cleanly, as yacc with code, ABNF or a PEG can.
    pub resembles_foreign: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Choice {
    Operators,
    Spacing,
    /// A word that compact notation splits.
    SplitWord,
    Terminator(char),
}

/// A rule's evidence, and the offset that its spans count from.
type PlacedEvidence<'a> = (usize, &'a RuleEvidence);

/// The result of a vote, and the text that speaks against it if the vote was close.
type Decision<T> = (T, Option<(Choice, Span)>);

pub(crate) fn detect(text: &str, survey: &[Segment<Evidence>]) -> DetectedNotation {
    let (mut rules, mut declared) = (Vec::with_capacity(survey.len()), Vec::<(usize, &Declared)>::new());
    let mut defines_tokens = false;
    for segment in survey {
        match &segment.value {
            Evidence::Rule(rule) if !defines_tokens => rules.push((segment.span.start(), rule)),
            Evidence::Rule(_) => {}
            Evidence::Other(other) => {
                defines_tokens |= other.has_token_section;
                declared.push((segment.span.start(), other));
            }
        }
    }
    let weak_arrow = weak_arrow(&rules);
    rules.retain(|(_, rule)| rule.weak_arrow.is_none() || rule.weak_arrow == weak_arrow);
    let marks: Vec<(usize, &Marks)> =
        rules.iter().filter_map(|&(at, rule)| Some((at, rule.marks.as_deref()?))).collect();
    let pins = declared.iter().fold(NotationOverrides::default(), |earlier, (_, other)| other.pins.or(earlier));
    let tokens: Vec<&str> = declared.iter().flat_map(|(_, other)| &other.tokens).map(String::as_str).collect();

    let commas = has_commas(&rules, &marks);
    let (ebnf, ebnf_doubt) = pins.ebnf.map_or_else(|| operators(&marks, commas), |pin| (pin, None));
    let (compact, spacing_doubt) = pins.compact.map_or_else(|| spacing(text, &rules, &tokens), |pin| (pin, None));
    let (terminator, ending_doubt) =
        pins.terminator.map_or_else(|| terminator(&rules, &marks, ebnf), |pin| (pin, None));
    let notation = Notation {
        ebnf,
        commas: ebnf && commas,
        compact,
        terminator,
        adaptive: declared.iter().any(|(_, other)| other.is_adaptive),
        weak_arrow: weak_arrow.map(|at| WEAK_ARROWS[usize::from(at)]),
        words: if compact { tokens.iter().map(|&word| word.to_owned()).collect() } else { Vec::new() },
        epsilons: declared.iter().flat_map(|(_, other)| &other.epsilons).cloned().collect(),
    };
    let doubts = [ebnf_doubt, spacing_doubt, ending_doubt].into_iter().flatten().collect();
    let resembles_foreign = declared.iter().any(|(_, other)| other.has_separator)
        || (notation.weak_arrow == Some(":") && marks.iter().any(|(_, marks)| marks.like_action))
        || (!ebnf && matches!(notation.weak_arrow, Some("=" | "<-" | "←")));
    DetectedNotation { notation, pins, doubts, resembles_foreign }
}

/// The most common weak arrow (`:`, `=`, `:=`) is the file's arrow if it starts over three times as many lines as the
/// strong ones (`->`, `::=`) do. Otherwise such lines are titles, as `Exercise: lists` is.
fn weak_arrow(rules: &[PlacedEvidence]) -> Option<u8> {
    let mut counts = [0; WEAK_ARROWS.len()];
    for arrow in rules.iter().filter_map(|(_, rule)| rule.weak_arrow) {
        counts[usize::from(arrow)] += 1;
    }
    let sure = rules.len() - counts.iter().sum::<usize>();
    // Titles come first, so the last line breaks a tie.
    let last = rules.last()?.1.weak_arrow;
    let (most, _, arrow) = (0..).zip(counts).map(|(arrow, count)| (count, last == Some(arrow), arrow)).max()?;
    (most > 3 * sure).then_some(arrow)
}

/// Commas are ISO separators if they stand between at least a third of the neighbouring symbols.
fn has_commas(rules: &[PlacedEvidence], marks: &[(usize, &Marks)]) -> bool {
    let commas: u32 = marks.iter().map(|(_, marks)| marks.commas).sum();
    commas > 0 && 2 * commas >= rules.iter().map(|(_, rule)| rule.juxtaposed).sum()
}

/// EBNF needs quotes and bare operators (or ISO commas and endings), and more signs of EBNF than of BNF.
fn operators(marks: &[(usize, &Marks)], commas: bool) -> Decision<bool> {
    let total = |count: fn(&Marks) -> u32| marks.iter().map(|(_, marks)| count(marks)).sum::<u32>();
    let first = |span: fn(&Marks) -> Option<Span>| {
        marks.iter().find_map(|&(at, marks)| Some((Choice::Operators, span(marks)?.shifted(at))))
    };
    let operator = first(|marks| marks.operator);
    let iso = commas && marks.iter().any(|(_, marks)| marks.ending.is_some());
    if operator.is_none() && !iso {
        return (false, None);
    }
    let in_favour = total(|marks| marks.quoted_punctuation + marks.like_ebnf) + u32::from(iso);
    let against = total(|marks| marks.like_bnf) + if commas { 0 } else { total(|marks| marks.commas) };
    let ebnf = marks.iter().any(|(_, marks)| marks.quoted) && (in_favour > against || against == 0);
    let is_close = ebnf && in_favour <= 2 * against;
    (ebnf, if is_close { first(|marks| marks.first_like_bnf).or(operator) } else { None })
}

/// A file is compact (`S->aSb`) if all heads are single capitals, and more words look like glued symbols than like
/// names.
fn spacing(text: &str, rules: &[PlacedEvidence], declared: &[&str]) -> Decision<bool> {
    let letters = rules.iter().map(|&(at, rule)| Some((at, rule.letters.as_deref()?)));
    let Some(letters) = letters.collect::<Option<Vec<_>>>() else { return (false, None) };
    let heads = letters.iter().fold(0, |bits, (_, letters)| bits | letters.head);
    let declared: rustc_hash::FxHashSet<&str> = declared.iter().copied().collect();
    let words = letters.iter().flat_map(|&(at, letters)| letters.words.iter().map(move |w| (w.span.shifted(at), w)));
    let is_glued = |word: &LongWord| {
        word.alternates || (word.capitals != 0 && word.capitals & !heads == 0 && !(word.wordlike && word.among_words))
    };
    let (glued, others): (Vec<_>, Vec<_>) =
        words.filter(|(span, _)| !declared.contains(span.of(text))).partition(|(_, word)| is_glued(word));
    let spaced = letters.iter().map(|(_, letters)| letters.spaced_alternatives as usize).sum::<usize>();
    let Some(&(first_glued, _)) = glued.first() else {
        // `E->TX` may be a fragment that lacks the rule for `T`.
        let fragment = others.iter().find(|(span, word)| spaced == 0 && span.len() == 2 && word.capitals & heads != 0);
        return (false, fragment.map(|&(span, _)| (Choice::Spacing, span)));
    };
    let is_whole = |word: &LongWord| word.among_words || (word.capitals != 0 && word.capitals & heads == 0);
    let whole = others.iter().filter(|(_, word)| is_whole(word) || (word.wordlike && spaced > glued.len())).count();
    // `aS` can hardly be a name. `SE` can be the start of one, so spaces elsewhere count against it.
    let could_be_names = glued.iter().all(|(_, word)| !word.alternates);
    let are_among_words = glued.iter().all(|(_, word)| word.among_words);
    if glued.len() <= whole || (could_be_names && (are_among_words || glued.len() <= whole + spaced / 2)) {
        return (false, Some((Choice::Spacing, first_glued)));
    }
    let split = others.iter().find(|(_, word)| word.wordlike || is_whole(word));
    let split = split.map(|&(span, _)| (Choice::SplitWord, span));
    let unsure = glued.iter().find(|(_, word)| word.wordlike).or(glued.first().filter(|_| spaced > glued.len()));
    (true, split.or(unsure.map(|&(span, _)| (Choice::Spacing, span))))
}

/// `;` or `.` is the terminator if every rule ends with it. One rule may lack it if three heads have it. Half of the
/// rules may lack it if it cannot be a terminal, as when it is alone on its line.
fn terminator(rules: &[PlacedEvidence], marks: &[(usize, &Marks)], ebnf: bool) -> Decision<Option<char>> {
    let ending_with = |mark: char| {
        let ending = move |&(at, rule): &PlacedEvidence| Some((at, rule.head_hash, rule.marks.as_ref()?.ending?));
        rules.iter().filter_map(ending).filter(|(_, _, ending)| ending.mark == mark).collect::<Vec<_>>()
    };
    let ended = std::cmp::max_by_key(ending_with('.'), ending_with(';'), Vec::len);
    let Some(&(at, _, first)) = ended.first() else { return (None, None) };
    let mut heads: Vec<u32> = ended.iter().map(|&(_, head, _)| head).collect();
    heads.dedup();
    let quotes_punctuation = marks.iter().any(|(_, marks)| marks.quoted_punctuation > 0)
        && marks.iter().all(|(_, marks)| marks.like_bnf == 0);
    let certain = ebnf || quotes_punctuation || ended.iter().any(|(_, _, ending)| ending.certain);
    let lacking = rules.len() - ended.len();
    let doubt = Some((Choice::Terminator(first.mark), first.span.shifted(at)));
    if (certain && (ebnf || lacking <= ended.len())) || (heads.len() >= 3 && lacking <= 1) {
        (Some(first.mark), None)
    } else if lacking > 0 {
        (None, if heads.len() > 2 * lacking { doubt } else { None })
    } else if ended.iter().any(|(_, _, ending)| ending.also_inside) {
        (None, doubt)
    } else {
        (Some(first.mark), if heads.len() == 1 { doubt } else { None })
    }
}
