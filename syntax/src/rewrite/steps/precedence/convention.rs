//! How tightly the well-known operators bind, in mathematics, logic and the languages after C.

/// Loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tier {
    /// `if c then E`, where `if c then E else E` exists too. Only equal operands let the two be factored.
    Dangling,
    Sequence,
    List,
    /// A prefix that reaches as far as it can, such as `fun x .` or `let x = E in`.
    Binder,
    Assignment,
    Conditional,
    Equivalence,
    Implication,
    Disjunction,
    Exclusion,
    Conjunction,
    Negation,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Comparison,
    Range,
    Cons,
    Shift,
    Sum,
    Product,
    Unary,
    Power,
    Application,
    Member,
    Postfix,
}

/// The signs, and the names that lexers give them.
const INFIX: &[(Tier, &str)] = &[
    (Tier::Sequence, "; semi semicolon"),
    (Tier::List, ", comma"),
    (Tier::Assignment, ":= <- ← += -= *= /= %= &= |= ^= <<= >>= >>>= **= assign assignop"),
    (Tier::Conditional, "? if question"),
    (Tier::Equivalence, "<-> <=> ↔ ⇔ ⟺ iff equiv"),
    (Tier::Implication, "-> => → ⇒ ⟹ ⊃ implies imp arrow"),
    (Tier::Disjunction, "|| ?? ∨ \\/ v or orelse lor"),
    (Tier::Exclusion, "⊕ ⊻ xor"),
    (Tier::Conjunction, "&& ∧ /\\ and andalso land"),
    (Tier::BitOr, "| pipe bar bitor"),
    (Tier::BitXor, "bitxor"),
    (Tier::BitAnd, "& amp ampersand bitand"),
    (Tier::Equality, "= == != === !== <> ~= ≠ ≡ eq ne neq equal equals notequal"),
    (Tier::Comparison, "< > <= >= ≤ ≥ ∈ ⊂ ⊆ lt gt le ge leq geq less greater relop in is not like between instanceof"),
    (Tier::Range, ".. ... ..="),
    (Tier::Cons, ":: cons"),
    (Tier::Shift, "<< >> >>> shl shr lshift rshift"),
    (Tier::Sum, "+ - − ± ∪ plus minus add sub addop union"),
    (Tier::Product, "* / % // × ÷ · ⋅ ∗ ∩ times star mul mult div divide slash mod rem percent mulop intersect"),
    (Tier::Power, "^ ** ↑ pow power caret"),
    (Tier::Member, ". dot"),
];

const PREFIX: &[(Tier, &str)] = &[(Tier::Binder, "return throw choice_of yield print assert"), (Tier::Negation, "not")];

/// The tier of an infix operator. `^` and `=` have two meanings, and the rule's `others` tell which.
pub fn infix(spelling: &str, others: &[&str]) -> Option<Tier> {
    let has_any = |signs: &[&str]| others.iter().any(|other| signs.contains(other));
    match spelling {
        "^" if has_any(&["v", "V"]) => Some(Tier::Conjunction),
        "^" if has_any(&["&", "**", "<<"]) => Some(Tier::BitXor),
        "=" if has_any(&["=="]) => Some(Tier::Assignment),
        _ => look_up(INFIX, spelling),
    }
}

/// The tier of a prefix operator of one token.
pub fn prefix(spelling: &str) -> Tier {
    look_up(PREFIX, spelling).unwrap_or(Tier::Unary)
}

/// A name such as `T_PLUS` or `MUL_ASSIGN` goes by the last of its words that is known.
fn look_up(table: &[(Tier, &str)], spelling: &str) -> Option<Tier> {
    let tier_of = |word: &str| {
        let row = table.iter().find(|(_, known)| known.split(' ').any(|each| each.eq_ignore_ascii_case(word)));
        row.map(|&(tier, _)| tier)
    };
    spelling.rsplit('_').find_map(tier_of)
}

impl Tier {
    pub fn groups_to_the_right(self) -> bool {
        matches!(self, Tier::Assignment | Tier::Conditional | Tier::Implication | Tier::Cons | Tier::Power)
    }

    /// The name of a rule for this tier.
    pub fn word(self) -> &'static str {
        match self {
            Tier::Dangling | Tier::Binder => "binder",
            Tier::Sequence => "sequence",
            Tier::List => "list",
            Tier::Assignment => "assignment",
            Tier::Conditional => "conditional",
            Tier::Equivalence => "equivalence",
            Tier::Implication => "implication",
            Tier::Disjunction => "disjunction",
            Tier::Exclusion => "exclusion",
            Tier::Conjunction => "conjunction",
            Tier::Negation => "negation",
            Tier::BitOr => "bitor",
            Tier::BitXor => "bitxor",
            Tier::BitAnd => "bitand",
            Tier::Equality => "equality",
            Tier::Comparison => "comparison",
            Tier::Range => "range",
            Tier::Cons => "cons",
            Tier::Shift => "shift",
            Tier::Sum => "sum",
            Tier::Product => "product",
            Tier::Unary => "unary",
            Tier::Power => "power",
            Tier::Application => "chain",
            Tier::Member => "member",
            Tier::Postfix => "postfix",
        }
    }
}
