//! Respells the names of rules that an `.ll1` file would not read as one symbol.
//!
//! ```text
//! [Expr]   "Expr"   $Expr   < Expr >   Expr+   whole number      <Expr>, <Expr+> and <whole number>
//! ```

use indexmap::IndexSet;
use regex::{Captures, Regex, escape};

use crate::import::documents::lines::bare;
use crate::import::macros::regex;

pub struct Respelling {
    /// Finds the odd names, and the quotations that are to be passed over.
    finder: Regex,
    pub example: String,
}

impl Respelling {
    /// None if all the `heads` will do as they are.
    pub fn new<'a>(heads: impl Iterator<Item = &'a str>) -> Option<Respelling> {
        let heads: IndexSet<&str> = heads.collect();
        let is_fine = regex!(r"^(?:[<⟨\u2329\u3008＜]\S(?:.*\S)?[>⟩\u232a\u3009＞]['’′]*|\w[^ .+*]*)$");
        let mut odd: Vec<&str> = heads.iter().copied().filter(|name| !is_fine.is_match(name)).collect();
        let example = (*odd.first()?).to_owned();
        odd.sort_by_key(|name| std::cmp::Reverse(name.len()));
        let mut patterns: Vec<String> = odd.iter().map(|name| pattern(name)).collect();
        if heads.iter().all(|name| name.starts_with('[')) {
            patterns.push(r"\[\s*\pL[\w'-]*[*+?]?\s*\]".to_owned());
        } else if 2 * odd.iter().filter(|name| name.starts_with('<')).count() > heads.len() {
            patterns.push(r"<\s+\pL[\w'-]*\s+>".to_owned());
        }
        let finder = Regex::new(&format!(r#"({})|"[^"]*"|\B'[^']*'|<\w[^<>]*>|\s//.*"#, patterns.join("|"))).ok()?;
        Some(Respelling { finder, example })
    }

    pub fn apply(&self, line: &str) -> String {
        let respell = |found: &Captures| match found.get(1) {
            Some(name) => {
                let written = bare(name.as_str());
                let name =
                    if name.as_str().starts_with('[') { written.trim_end_matches(['*', '+', '?']) } else { written };
                format!("<{name}>{}", &written[name.len()..])
            }
            None => found[0].to_owned(),
        };
        self.finder.replace_all(line, respell).into_owned()
    }
}

fn pattern(name: &str) -> String {
    let inner = escape(bare(name)).replace(' ', r"\s+");
    match name.chars().next() {
        Some('[') => format!(r"\[\s*{inner}\s*\]"),
        Some('<' | '⟨') => format!(r"[<⟨]\s*{inner}\s*[>⟩]"),
        Some('"') => escape(name),
        Some('$' | '@') => format!(r"{}\b", escape(name)),
        _ if name.ends_with(char::is_alphanumeric) => format!(r"\b{inner}\b"),
        _ => format!(r"\b{inner}"),
    }
}
