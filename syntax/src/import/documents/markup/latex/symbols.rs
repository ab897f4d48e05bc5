//! Tables of the LaTeX commands that stand for a symbol, a font or an accent.

use crate::import::documents::markup::runs::Style;

/// The text of a command that takes no argument.
pub fn symbol(command: &str) -> Option<&'static str> {
    lookup(&SYMBOLS, command)
}

/// The style of the argument of a command, as in `\textbf{…}`.
pub fn style_of_argument(command: &str) -> Option<Style> {
    Some(match command {
        "lit" => Style::Terminal,
        "synt" => Style::Name,
        "aside" => Style::Comment,
        _ => Style::font(lookup(&FONTS, command)?),
    })
}

/// The style of the rest of the group, as in `{\bf …}`.
pub fn style_of_group(command: &str) -> Option<Style> {
    lookup(&SWITCHES, command).map(Style::font)
}

/// The combining mark of a command such as the one in `\'e`.
pub fn accent(command: &str) -> Option<&'static str> {
    lookup(&ACCENTS, command)
}

fn lookup(table: &[(&str, &'static str)], command: &str) -> Option<&'static str> {
    table.iter().find(|(commands, _)| commands.split(' ').any(|known| known == command)).map(|&(_, text)| text)
}

const FONTS: [(&str, &str); 6] = [
    ("textbf mathbf boldsymbol bm pmb", "bold"),
    ("texttt mathtt", "code"),
    ("textit mathit emph textsl", "italic"),
    ("textsf mathsf", "sans"),
    ("textsc", "capitals"),
    ("text mbox hbox textrm mathrm textnormal textup operatorname mathcal", "roman"),
];

const SWITCHES: [(&str, &str); 6] = [
    ("bf bfseries", "bold"),
    ("tt ttfamily", "code"),
    ("it itshape em sl", "italic"),
    ("sf sffamily", "sans"),
    ("sc scshape", "capitals"),
    ("rm normalfont", "roman"),
];

const ACCENTS: [(&str, &str); 7] = [
    ("'", "\u{301}"),
    ("`", "\u{300}"),
    ("^", "\u{302}"),
    ("\"", "\u{308}"),
    ("~", "\u{303}"),
    ("c", "\u{327}"),
    ("v", "\u{30c}"),
];

const SYMBOLS: [(&str, &str); 55] = [
    ("to rightarrow longrightarrow textrightarrow mapsto longmapsto rarr", "→"),
    ("Rightarrow Longrightarrow implies", "⇒"),
    ("leftarrow gets longleftarrow", "←"),
    ("Coloneqq Coloneq coloncolonequals models", "::="),
    ("coloneqq coloneq colonequals", ":="),
    ("mid vert textbar lvert rvert | arrowvert", "|"),
    ("Vert parallel", "||"),
    ("epsilon varepsilon textepsilon", "ε"),
    ("lambda textlambda", "λ"),
    ("Lambda", "Λ"),
    ("emptyset varnothing", "∅"),
    ("in", "∈"),
    ("langle textlangle", "⟨"),
    ("rangle textrangle", "⟩"),
    ("textless lt lessthan", "<"),
    ("textgreater gt greaterthan", ">"),
    ("{ lbrace textbraceleft", "{"),
    ("} rbrace textbraceright", "}"),
    ("lbrack", "["),
    ("rbrack", "]"),
    ("lparen", "("),
    ("rparen", ")"),
    ("_ textunderscore", "_"),
    ("$ textdollar", "$"),
    ("%", "%"),
    ("&", "&"),
    ("# sharp", "#"),
    ("backslash textbackslash setminus", "\\"),
    ("textasciitilde sim", "~"),
    ("textasciicircum", "^"),
    ("prime textquotesingle textquoteleft textquoteright", "'"),
    ("textquotedbl", "\""),
    ("ast star textasteriskcentered", "*"),
    ("times", "×"),
    ("cdot", "·"),
    ("div", "÷"),
    ("pm", "±"),
    ("colon", ":"),
    ("le leq leqslant", "≤"),
    ("ge geq geqslant", "≥"),
    ("ne neq", "≠"),
    ("equiv", "≡"),
    ("wedge land", "∧"),
    ("vee lor", "∨"),
    ("neg lnot", "¬"),
    ("top", "⊤"),
    ("bot perp", "⊥"),
    ("forall", "∀"),
    ("exists", "∃"),
    ("vdash", "⊢"),
    ("dashv", "⊣"),
    ("dots ldots cdots dotsc dotsb textellipsis", "..."),
    (" , ; : > quad qquad space enspace thinspace hfill indent tab kill", " "),
    (
        "! - / left right middle big Big bigg Bigg bigl bigr Bigl Bigr displaystyle textstyle noindent nonumber notag \
         hline toprule midrule bottomrule centering raggedright xspace relax protect allowbreak nobreak strut",
        "",
    ),
    (
        "tiny scriptsize footnotesize small normalsize large Large LARGE huge smallskip medskip bigskip newpage \
         clearpage pagebreak displaybreak allowdisplaybreaks maketitle",
        "",
    ),
];
