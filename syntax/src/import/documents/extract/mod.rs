//! Separates the rules of a document from its prose, and writes them as `.ll1` lines.
//!
//! [`arrow`] finds the arrow that the rules use, [`roles`] classifies each line, [`versions`] picks one grammar if there
//! are several, and [`writer`] writes its lines.

mod arrow;
mod names;
mod roles;
mod versions;
mod writer;

use crate::import::documents::lines::{Arrow, Line, LineKind, arrow_at, leading_name};
use crate::import::{Remark, excerpt};
use crate::text::count;
use roles::{Role, indent, roles};
use writer::LineWriter;

/// The most lines of prose between two rules that are kept as a comment. More would bury the grammar.
const REMARK_LINES: usize = 3;

#[derive(Default)]
pub struct Extracted {
    /// The lines of the rules and their comments, as they were written.
    pub originals: Vec<Line>,
    /// Those lines as `.ll1` text, with prose as comments.
    pub lines: Vec<Line>,
    /// Remarks on which parts of the text were taken.
    pub omissions: Vec<Remark>,
    /// Remarks on how `lines` differs from `originals`.
    pub changes: Vec<Remark>,
    /// The text as it stands would be another grammar: it has several versions, or alternatives that could be
    /// taken for rules or prose.
    pub is_rearranged: bool,
}

/// What becomes of the text that is not rules.
#[derive(Clone, Copy, PartialEq)]
pub enum Prose {
    Keep,
    /// Only titles and short remarks are kept.
    Trim,
}

/// None if there are no rules.
pub fn extract_rules(mut lines: Vec<Line>, prose: Prose) -> Option<Extracted> {
    join_arrows_to_heads(&mut lines);
    let (roles, conventions) = roles(&lines)?;
    let mut omissions = Vec::new();
    let taken = versions::choose(&lines, &roles, conventions.arrow, &mut omissions);
    let (first, last) = (*taken.iter().min()?, *taken.iter().max()?);
    let head_at = |at: usize| match &roles[at] {
        Role::Rule(head) if taken.contains(&at) => Some(&lines[at].text[head.name.clone()]),
        _ => None,
    };
    let heads: Vec<&str> = (first..=last).filter_map(head_at).collect();
    let rule_lines: Vec<&str> = taken.iter().map(|&at| lines[at].text.as_str()).collect();
    let mut writer = LineWriter::new(conventions, &heads, &rule_lines);
    writer.extracted.omissions = omissions;

    let numbered: Vec<usize> = (0..lines.len()).collect();
    for stretch in numbered.chunk_by(|a, b| taken.contains(a) == taken.contains(b)) {
        let range = stretch[0]..stretch[0] + stretch.len();
        let (lines, roles) = (&lines[range.clone()], &roles[range.clone()]);
        if taken.contains(&range.start) {
            for (line, role) in lines.iter().zip(roles) {
                writer.rule_line(line, role);
            }
        } else {
            writer.between_rules(
                lines,
                roles,
                &match prose {
                    Prose::Keep => vec![true; lines.len()],
                    Prose::Trim => worth_keeping(roles, range.start < first, range.start > last),
                },
            );
            if prose == Prose::Keep {
                writer.extracted.omissions.extend(prose_made_comments(lines, roles));
            }
        }
    }
    if prose == Prose::Trim && roles.iter().any(|role| matches!(role, Role::Prose)) {
        let (rules, end) = (count(heads.len(), "rule"), lines[last].place.line);
        let message =
            format!("took {rules} from here to line {end}, and of the other text only titles and short remarks");
        writer.extracted.omissions.push(Remark::at(lines[first].place, message));
    }
    Some(writer.extracted)
}

fn prose_made_comments(lines: &[Line], roles: &[Role]) -> Option<Remark> {
    let mut prose = lines.iter().zip(roles).filter(|(_, role)| matches!(role, Role::Prose));
    let (first, _) = prose.next()?;
    let extent = count(1 + prose.count(), "line");
    Some(Remark::at(first.place, format!("took {} for prose, and made comments of {extent}", excerpt(&first.text))))
}

/// Moves an arrow that starts a line up to the lone name above it, with what follows it.
fn join_arrows_to_heads(lines: &mut Vec<Line>) {
    lines.dedup_by(|below, above| {
        let is_lone_name = || leading_name(&above.text).is_some_and(|name| above.text[name.end..].trim().is_empty());
        let has_arrow = arrow_at(below.text.trim_start()).is_some_and(|(arrow, _)| arrow <= Arrow::Colon);
        let joins =
            has_arrow && above.kind == LineKind::Text && indent(&below.text) >= indent(&above.text) && is_lone_name();
        if joins {
            above.text = format!("{} {}", above.text.trim_end(), below.text.trim_start());
        }
        joins
    });
}

/// Which lines between two rules to keep: all if they are few, or else those next to a rule and the last title.
fn worth_keeping(roles: &[Role], is_first: bool, is_last: bool) -> Vec<bool> {
    let is_text = |role: &Role| !matches!(role, Role::Blank | Role::Comment | Role::Directive);
    let is_short =
        roles.iter().filter(|role| matches!(role, Role::Prose | Role::Rule(_) | Role::More)).count() <= REMARK_LINES;
    let after_rules = if is_first { 0 } else { roles.iter().position(is_text).unwrap_or(roles.len()) };
    let before_rules = if is_last { roles.len() } else { roles.iter().rposition(is_text).map_or(0, |at| at + 1) };
    let title = roles.iter().rposition(|role| matches!(role, Role::Heading)).filter(|_| !is_last);
    let is_kept =
        |at: usize| at < after_rules || at >= before_rules || Some(at) == title || (is_short && !is_first && !is_last);
    (0..roles.len()).map(is_kept).collect()
}
