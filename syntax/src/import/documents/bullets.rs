//! Rewrites two traces of Markdown that would be read as terminals. Every line stays where it is.
//!
//! ```text
//! Value :                  Value :
//! - Name                       Name
//! - List                     | List
//! -->
//! ```
//!
//! The first is a list of alternatives, as in the GraphQL specification. The second is the mark of an HTML comment
//! that the rules were copied out of.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::lines::{Arrow, bare, head_of, leading_name, split_lines, words};
use crate::import::macros::regex;
use crate::import::{Place, Remark};

/// None if there is nothing to rewrite.
pub fn rewrite(text: &str, file: usize, remarks: &mut Vec<Remark>) -> Option<String> {
    let lines: Vec<&str> = split_lines(text).collect();
    let mut rewritten: Vec<String> = lines.iter().map(|&line| line.to_owned()).collect();
    let known = remarks.len();
    for (index, items) in lists_of_alternatives(&lines).into_iter().enumerate() {
        if index == 0 {
            let place = Place { file, line: items.start + 1 };
            remarks.push(Remark::at(place, "each item of a list below a head is read as an alternative"));
        }
        for at in items.clone() {
            let bar = if at == items.start { ' ' } else { '|' };
            rewritten[at] = format!("  {bar} {}", &lines[at].trim_start()[2..]);
        }
    }
    if let Some(at) = stray_comment_end(&lines) {
        remarks.push(Remark::at(Place { file, line: at + 1 }, "left out `-->`, the end of an HTML comment"));
        rewritten[at].clear();
    }
    (remarks.len() > known).then(|| rewritten.join("\n") + "\n")
}

/// The lines of each list that follows a head with no body. Prose has such lists too, so the list must mention another
/// head with the same arrow, or its own head must be mentioned by one.
fn lists_of_alternatives(lines: &[&str]) -> Vec<Range<usize>> {
    let (mut heads, mut used, mut lists) = (FxHashSet::default(), FxHashSet::default(), Vec::new());
    for (at, line) in lines.iter().enumerate() {
        let Some(head) = head_of(line).filter(|head| head.family <= Arrow::Colon) else { continue };
        let (name, body) = (bare(&line[head.name]), &line[head.arrow.end..]);
        heads.insert((head.family, name));
        used.extend(words(body).map(|word| (head.family, word)));
        if body.trim().is_empty()
            && let Some(items) = list_below(lines, at)
        {
            used.extend(lines[items.clone()].iter().flat_map(|item| words(item)).map(|word| (head.family, word)));
            lists.push((head.family, name, items));
        }
    }
    let is_linked = |&(arrow, name, ref items): &(Arrow, &str, Range<usize>)| {
        let mut mentioned = lines[items.clone()].iter().flat_map(|item| words(item));
        used.contains(&(arrow, name)) || mentioned.any(|word| heads.contains(&(arrow, word)))
    };
    lists.into_iter().filter(is_linked).map(|(.., items)| items).collect()
}

/// In `unary:` with `- unary` and `! unary` below it, the dash is a terminal. So every line must have the same bullet,
/// and a single item counts only after a blank line.
fn list_below(lines: &[&str], head: usize) -> Option<Range<usize>> {
    let has_gap = lines.get(head + 1)?.trim().is_empty();
    let first = head + 1 + usize::from(has_gap);
    let bullet = regex!(r"^\s*[-*] ").find(lines.get(first)?)?.as_str();
    let count = lines[first..].iter().take_while(|line| line.starts_with(bullet)).count();
    let is_whole = lines.get(first + count).is_none_or(|next| next.trim().is_empty() || head_of(next).is_some());
    let items = &lines[first..first + count];
    let has_rule = items.iter().any(|item| head_of(item).is_some_and(|head| head.family.is_unambiguous()));
    (is_whole && !has_rule && (count > 1 || has_gap)).then_some(first..first + count)
}

/// A last line `-->` with no `<!--` before it, unless it is the arrow of a lone name above.
fn stray_comment_end(lines: &[&str]) -> Option<usize> {
    let last = lines.iter().rposition(|line| !line.trim().is_empty())?;
    let above = lines[..last].iter().rfind(|line| !line.trim().is_empty())?;
    let is_lone_name = leading_name(above).is_some_and(|name| name == (0..above.trim_end().len()));
    let is_stray = lines[last].trim() == "-->" && !is_lone_name && !lines.iter().any(|line| line.contains("<!--"));
    is_stray.then_some(last)
}
