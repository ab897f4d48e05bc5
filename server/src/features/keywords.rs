//! The words that start with `%`, and what each is for.

pub struct Keyword {
    pub text: &'static str,
    pub detail: &'static str,
}

pub const DIRECTIVES: [Keyword; 17] = [
    Keyword { text: "%start", detail: "names the start symbol, and any more entry points" },
    Keyword { text: "%token", detail: "declares terminals, or gives one a /pattern/" },
    Keyword { text: "%skip", detail: "a /pattern/ of input to pass over" },
    Keyword { text: "%mode", detail: "puts the %token and %skip lines below it in a mode of the lexer" },
    Keyword { text: "%indent", detail: "makes three tokens from line ends and indentation" },
    Keyword { text: "%ignore-case", detail: "literals match in any letter case" },
    Keyword { text: "%left", detail: "a level of operators that group to the left" },
    Keyword { text: "%right", detail: "a level of operators that group to the right" },
    Keyword { text: "%nonassoc", detail: "a level of operators that do not group" },
    Keyword { text: "%lookahead", detail: "how many tokens may decide a conflict" },
    Keyword { text: "%adaptive", detail: "the parser takes the rules as written, with any lookahead" },
    Keyword { text: "%epsilon", detail: "declares another spelling of ε" },
    Keyword { text: "%notation", detail: "pins how the file is read" },
    Keyword { text: "%accept", detail: "input that must be in the language" },
    Keyword { text: "%reject", detail: "input that must not be in the language" },
    Keyword { text: "%accept-file", detail: "a \"pattern\" of files that must be in the language" },
    Keyword { text: "%reject-file", detail: "a \"pattern\" of files that must not be in the language" },
];

pub const MARKS: [Keyword; 3] = [
    Keyword { text: "%empty", detail: "the empty string" },
    Keyword { text: "%prefer", detail: "this alternative wins its conflicts" },
    Keyword { text: "%prec", detail: "gives this alternative the precedence of a name in %left, %right or %nonassoc" },
];

/// At the end of a `%token` or `%skip` line.
pub const LEXER_MARKS: [Keyword; 4] = [
    Keyword { text: "%push", detail: "enters a mode of the lexer" },
    Keyword { text: "%pop", detail: "goes back to the lexer's mode before" },
    Keyword { text: "%until", detail: "the match runs on to this /closer/, in which \\1 repeats its group" },
    Keyword { text: "%nested", detail: "the match runs on to this /closer/, and may nest" },
];
