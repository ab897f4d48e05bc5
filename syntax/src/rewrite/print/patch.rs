//! Finds the alternatives and terms that differ between two drafts, and replaces only those.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::layout::{Layout, column};
use super::style::Style;
use super::trailing_comments::{MovedComments, comment_after, moved_comments};
use crate::grammar::{RuleId, Symbol};
use crate::parse::{Alternative, Directive, ItemKind, Placed, TermKind};
use crate::rewrite::draft::Draft;
use crate::rewrite::terms::{AnnotationKind, Choice, Sequence, Term, common_prefix, common_suffix};
use crate::text::{Edit, Span, is_line_end};

/// The edits may cover comments, and leave white space behind; `splice` corrects both.
pub fn edits(style: &Style, before: &Draft, after: &Draft) -> Vec<Edit> {
    let grammar = style.grammar;
    let mut patcher = Patcher { style, edits: Vec::new() };
    let (changed, new): (Vec<RuleId>, Vec<RuleId>) =
        after.changed_since(before).into_iter().partition(|&rule| after.origin(rule).is_none());
    // A new rule goes below its parent, or below the nearest rule above that stays.
    let home = |rule: RuleId| {
        (0..=after.named_ancestor(rule).index()).rev().map(RuleId::new).find(|&rule| !after.body(rule).is_empty())
    };
    let mut work: std::collections::BTreeMap<RuleId, Vec<RuleId>> =
        changed.iter().map(|&rule| (rule, Vec::new())).collect();
    for &rule in &new {
        work.entry(home(rule).unwrap_or(after.start)).or_default().push(rule);
    }
    for (rule, children) in work {
        let slots = assign(before.body(rule), after.body(rule));
        let comments = moved_comments(grammar, before, after, rule, &children);
        patcher.move_comments(rule, &slots, &comments);
        let mut slots = slots.into_iter();
        let (mut olds, mut last) = (before.body(rule).iter(), None);
        for (placed, written) in grammar.definitions(rule) {
            let slots: Vec<Slot> = written
                .alternatives
                .iter()
                .zip(olds.by_ref())
                .zip(slots.by_ref())
                .map(|((w, old), new)| Slot { written: w, old, new })
                .collect();
            if slots.iter().all(|slot| slot.new.is_empty()) {
                patcher.delete(placed.locate(written.span()));
                continue;
            }
            let layout = Layout::new(style, rule, (placed, written));
            patcher.choice(placed, &slots, &|| layout.next_separator(after.body(rule)));
            last = Some((placed, written, layout));
        }
        if let Some((placed, written, layout)) = last {
            let write = |&child: &RuleId| {
                let comment = |at: usize| comments.get(&(child, at)).map(|comment| comment.of(grammar.text()));
                layout.rule(&style.names[child.index()], after.body(child), &comment)
            };
            let (text, end): (String, usize) =
                (children.iter().map(write).collect(), placed.locate(written.span()).end());
            if !text.is_empty() {
                patcher.edits.push(Edit::insert(grammar.tree().end_of_line_after(end), text));
            }
        }
    }
    patcher.update_header(after, &changed, &new);
    patcher.edits
}

/// An alternative as it was written, and those that take its place.
struct Slot<'a> {
    written: &'a Alternative,
    old: &'a Sequence,
    new: Vec<&'a Sequence>,
}

/// For each old alternative, the new ones that go there. One that stays, or only gains `%prefer`, keeps its place, and
/// the others fill the places that are left.
fn assign<'a>(old: &Choice, new: &'a Choice) -> Vec<Vec<&'a Sequence>> {
    let mut places = FxHashMap::<Sequence, VecDeque<usize>>::default();
    for (at, sequence) in old.iter().enumerate() {
        places.entry(unmarked(sequence)).or_default().push_back(at);
    }
    let (mut slots, mut free, mut waiting) = (vec![Vec::new(); old.len()], 0, Vec::new());
    let fill = |slots: &mut Vec<Vec<&'a Sequence>>, range: std::ops::Range<usize>, waiting: &mut Vec<&'a Sequence>| {
        for (index, sequence) in waiting.drain(..).enumerate() {
            slots[(range.start + index).min(range.end.saturating_sub(1))].push(sequence);
        }
    };
    for sequence in new {
        let key = unmarked(sequence);
        let mut candidates = std::iter::from_fn(|| places.get_mut(&key)?.pop_front());
        match candidates.find(|&at| at >= free) {
            Some(at) => {
                fill(&mut slots, free..at, &mut waiting);
                slots[at].push(sequence);
                free = at + 1;
            }
            None => waiting.push(sequence),
        }
    }
    fill(&mut slots, free..old.len(), &mut waiting);
    slots
}

fn unmarked(sequence: &Sequence) -> Sequence {
    let unmarked_term = |term: &Term| match term {
        Term::Prefer => None,
        Term::Group(repeat, choice) => Some(Term::Group(*repeat, choice.iter().map(unmarked).collect())),
        _ => Some(term.clone()),
    };
    sequence.iter().filter_map(unmarked_term).collect()
}

struct Patcher<'a> {
    style: &'a Style<'a>,
    edits: Vec<Edit>,
}

impl Patcher<'_> {
    fn text(&self) -> &str {
        self.style.grammar.text()
    }

    fn delete(&mut self, span: Span) {
        self.edits.push(Edit::replace(span, ""));
    }

    fn choice(&mut self, placed: Placed, slots: &[Slot], separator: &dyn Fn() -> String) {
        let first_kept = slots.iter().position(|slot| !slot.new.is_empty()).unwrap_or(0);
        if first_kept > 0 {
            let (first, kept) = (slots[0].written, slots[first_kept].written);
            self.delete(placed.locate(first.span.to(kept.lead)));
        }
        for slot in &slots[first_kept..] {
            let span = placed.locate(slot.written.span);
            if slot.new.is_empty() {
                self.delete(placed.locate(slot.written.lead).to(span));
                continue;
            }
            let main = slot.new.iter().position(|&new| new == slot.old).unwrap_or(0);
            let write = |sequence: &Sequence| self.style.alternative(sequence, column(self.text(), span.start()));
            let before: String = slot.new[..main].iter().map(|new| write(new) + &separator()).collect();
            let after: String = slot.new[main + 1..].iter().map(|new| separator() + &write(new)).collect();
            if span.is_empty() && (slot.new.len() > 1 || slot.new[main] != slot.old) {
                let own = if slot.new[main] == slot.old { String::new() } else { write(slot.new[main]) };
                self.edits.push(Edit::insert(span.start(), format!(" {before}{own}{after}").trim_end_matches(' ')));
                continue;
            }
            if !before.is_empty() {
                self.edits.push(Edit::insert(span.start(), before));
            }
            self.alternative(placed, slot.written, slot.old, slot.new[main]);
            if !after.is_empty() {
                self.edits.push(Edit::insert(span.end(), after));
            }
        }
    }

    fn alternative(&mut self, placed: Placed, written: &Alternative, old: &Sequence, new: &Sequence) {
        if old == new {
            return;
        }
        let (style, whole) = (self.style, placed.locate(written.span));
        if !old.is_empty() && new.strip_suffix(&[Term::Prefer]) == Some(old) {
            return self.edits.push(Edit::insert(whole.end(), " %prefer"));
        }
        // The written terms have no marks among them, so their indexes would not match.
        let has_marks = old.iter().chain(new).any(Term::is_mark);
        let has_labels = old.iter().chain(new).any(|term| term.is(AnnotationKind::Label));
        let start = common_prefix([old, new].into_iter());
        let end = common_suffix([&old[start..], &new[start..]].into_iter());
        let (removed, added) = (start..old.len() - end, &new[start..new.len() - end]);
        let span = |at: usize| placed.locate(written.terms[at].span);
        if let ([Term::Group(repeat, olds)], [Term::Group(other, news)]) = (&old[removed.clone()], added)
            && !has_labels
            && let TermKind::Group(_, inner) = &written.terms[start].kind
            && repeat == other
            && !inner[0].lead.is_empty()
        {
            let slots =
                inner.iter().zip(olds).zip(assign(olds, news)).map(|((written, old), new)| Slot { written, old, new });
            let is_tall = span(start).of(self.text()).contains(is_line_end);
            let bar_column = column(self.text(), placed.locate(inner[0].span).start()).saturating_sub(2);
            let separator = || {
                if is_tall { format!("{}{}| ", style.newline, " ".repeat(bar_column)) } else { style.bar.to_owned() }
            };
            return self.choice(placed, &slots.collect::<Vec<_>>(), &separator);
        }
        let write = |at: usize| style.terms(added, column(style.grammar.text(), at));
        self.edits.push(if has_marks || start + end == 0 || new.len() == 1 {
            Edit::replace(whole, style.alternative(new, column(self.text(), whole.start())))
        } else if removed.is_empty() && start > 0 {
            Edit::insert(span(start - 1).end(), style.gap.to_owned() + &write(span(start - 1).end()))
        } else if removed.is_empty() {
            Edit::insert(span(0).start(), write(span(0).start()) + style.gap)
        } else if added.is_empty() && start > 0 {
            Edit::replace(Span::new(span(start - 1).end(), span(removed.end - 1).end()), "")
        } else if added.is_empty() {
            Edit::replace(Span::new(span(0).start(), span(removed.end).start()), "")
        } else {
            let replaced = span(start).to(span(removed.end - 1));
            // The old terms may have been glued to their neighbours, as in `(E)`, where the new ones must not be.
            let glue = |is_glued: bool| if is_glued && !style.gap.is_empty() { " " } else { "" };
            let before = glue(start > 0 && span(start - 1).end() == replaced.start());
            let after = glue(end > 0 && span(removed.end).start() == replaced.end());
            Edit::replace(replaced, format!("{before}{}{after}", write(replaced.start())))
        });
    }

    /// Takes the moving comments from their old places, and puts back those that stay in the rule.
    fn move_comments(&mut self, rule: RuleId, slots: &[Vec<&Sequence>], comments: &MovedComments) {
        let grammar = self.style.grammar;
        for (_, &comment) in comments.iter().filter(|((owner, _), _)| *owner != rule) {
            self.delete(comment);
        }
        let mut count = 0;
        for (production, new) in grammar.cfg().alternatives(rule).zip(slots).filter(|(_, new)| !new.is_empty()) {
            count += new.len();
            let Some(&comment) = comments.get(&(rule, count - 1)) else { continue };
            // A line comment is safe only at the end of a line, so it replaces one that has moved away.
            let end = grammar.source(production).span.end();
            let vacated = comment_after(grammar, end)
                .filter(|own| comments.iter().any(|(place, moved)| moved == own && place.0 != rule));
            if let Some(vacated) = vacated {
                self.edits.retain(|edit| edit.span != vacated);
                self.edits.push(Edit::replace(vacated, comment.of(grammar.text())));
                self.delete(comment);
            }
        }
    }

    /// Adds the new rules to a `NON_TERMINALS =` header, and drops the removed ones.
    fn update_header(&mut self, draft: &Draft, changed: &[RuleId], new: &[RuleId]) {
        let grammar = self.style.grammar;
        let removed: Vec<Span> = changed
            .iter()
            .filter(|&&rule| draft.body(rule).is_empty())
            .flat_map(|&rule| grammar.mentions(Symbol::Rule(rule)))
            .collect();
        let mut added = new.iter().map(|rule| self.style.names[rule.index()].as_str());
        for placed in grammar.tree().items() {
            let ItemKind::Directive(Directive::Nonterminals(listed)) = &placed.item.kind else { continue };
            let (Some(first), Some(last)) = (listed.first(), listed.last()) else { continue };
            let list = placed.locate(first.name.to(last.name));
            let kept = listed.iter().map(|each| placed.locate(each.name)).filter(|name| !removed.contains(name));
            let names: Vec<&str> = kept.map(|name| name.of(grammar.text())).chain(added.by_ref()).collect();
            let text = names.join(if listed.len() > 1 && !list.of(grammar.text()).contains(',') { " " } else { ", " });
            if !new.is_empty() || names.len() < listed.len() {
                self.edits.push(Edit::replace(list, text));
            }
        }
    }
}
