//! Sets in braces, cut short so that several share the room on one line.

const BETWEEN_SETS: &str = "  ";

/// A title and its set, such as `FIRST {a, b, ε}`.
pub struct Set {
    title: String,
    /// None for a bare word.
    members: Option<Vec<String>>,
    /// There are more members than were given.
    is_partial: bool,
    /// It is shown last, however many other members are left out.
    has_epsilon: bool,
}

impl Set {
    pub fn new(title: &str, members: Vec<String>, is_partial: bool) -> Set {
        let members = Some(members.into_iter().map(quoted_if_misleading).collect());
        Set { title: title.to_owned(), members, is_partial, has_epsilon: false }
    }

    pub fn word(title: &str) -> Set {
        Set { title: title.to_owned(), members: None, is_partial: false, has_epsilon: false }
    }

    pub fn with_epsilon(self, has_epsilon: bool) -> Set {
        Set { has_epsilon, ..self }
    }

    pub fn whole(&self) -> String {
        self.cut_to(usize::MAX)
    }

    fn cut_to(&self, most: usize) -> String {
        let Some(members) = &self.members else { return self.title.clone() };
        let mut shown: Vec<&str> = members.iter().take(most).map(String::as_str).collect();
        if self.is_partial || members.len() > most {
            shown.push("…");
        }
        if self.has_epsilon {
            shown.push("ε");
        }
        format!("{} {{{}}}", self.title, shown.join(", "))
    }
}

/// A terminal could otherwise pass for the set's own punctuation.
fn quoted_if_misleading(name: String) -> String {
    let misleads = name == "…" || (name.contains([',', '{', '}']) && !name.starts_with('\''));
    if misleads { format!("'{name}'") } else { name }
}

/// The sets take turns to show one more member, for as long as there is room.
pub fn fit(sets: &[Set], most_members: usize, most_characters: usize) -> String {
    let fits = |texts: &[String]| texts.join(BETWEEN_SETS).chars().count() <= most_characters;
    let mut texts: Vec<String> = sets.iter().map(|set| set.cut_to(0)).collect();
    while texts.len() > 1 && !fits(&texts) {
        texts.pop();
    }
    let largest = sets.iter().flat_map(|set| &set.members).map(Vec::len).max().unwrap_or(0);
    for members in 1..=most_members.min(largest).min(most_characters) {
        for (index, set) in sets.iter().enumerate().take(texts.len()) {
            let shorter = std::mem::replace(&mut texts[index], set.cut_to(members));
            if !fits(&texts) {
                texts[index] = shorter;
            }
        }
    }
    texts.join(BETWEEN_SETS)
}
