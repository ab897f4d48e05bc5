//! Expands the document's own macros, and those of the packages that typeset grammars.

use rustc_hash::FxHashMap;

use super::tokens::{Input, Kind, Token, characters, tokens};

/// Macros that call themselves would never end. So they may give this many tokens, and some more for each of the source.
const EXPANSION: usize = 20_000;
const EXPANSION_FOR_A_TOKEN: usize = 30;

/// What the usual packages define, in terms of the few commands that the typesetter knows.
const PRELUDE: &str = include_str!("prelude.tex");

#[derive(Clone)]
struct Macro {
    parameters: usize,
    /// The value of the first parameter where no `[…]` gives one.
    default: Option<Vec<Token>>,
    body: Vec<Token>,
}

pub struct Macros {
    defined: FxHashMap<String, Macro>,
    tokens_left: usize,
    /// The line at which expansion was given up.
    pub gave_up_at: Option<usize>,
}

impl Default for Macros {
    fn default() -> Macros {
        let mut macros = Macros { defined: FxHashMap::default(), tokens_left: 0, gave_up_at: None };
        macros.expand(tokens(PRELUDE, 0));
        macros.tokens_left = EXPANSION;
        macros
    }
}

impl Macros {
    pub fn expand(&mut self, source: Vec<Token>) -> Vec<Token> {
        self.tokens_left += EXPANSION_FOR_A_TOKEN * source.len();
        let (mut input, mut expanded) = (Input::new(source), Vec::new());
        while let Some(token) = input.take() {
            let Kind::Command(name) = &token.kind else {
                expanded.push(token);
                continue;
            };
            match name.as_str() {
                "newcommand" | "renewcommand" | "providecommand" | "DeclareRobustCommand" | "DeclareMathOperator" => {
                    self.new_command(&mut input)
                }
                "def" | "gdef" => self.def(&mut input),
                "let" => self.alias(&mut input),
                "newenvironment" | "renewenvironment" => {
                    input.argument();
                    while input.optional_argument().is_some() {}
                    _ = [input.argument(), input.argument()];
                }
                _ if self.defined.contains_key(name) && self.gave_up_at.is_none() => {
                    self.call(name, token.line, &mut input)
                }
                _ => expanded.push(token),
            }
        }
        expanded
    }

    /// `\newcommand{\name}[2][default]{body}`
    fn new_command(&mut self, input: &mut Input) {
        input.eat(&Kind::Char('*'));
        let name = input.argument();
        while input.eat(&Kind::Char(' ')) {}
        let parameters = input.optional_argument().and_then(|count| characters(&count).trim().parse::<u8>().ok());
        let default = input.optional_argument();
        self.define(&name, Macro { parameters: parameters.unwrap_or(0).into(), default, body: input.argument() });
    }

    /// `\def\name#1#2{body}`
    fn def(&mut self, input: &mut Input) {
        let name = input.argument();
        let parameters = characters(&input.until(&Kind::Open)).matches('#').count();
        self.define(&name, Macro { parameters, default: None, body: input.until(&Kind::Close) });
    }

    /// `\let\name=\other`. Keeping the old meaning of a command under a new name must not make a circle.
    fn alias(&mut self, input: &mut Input) {
        let name = input.argument();
        input.eat(&Kind::Char('='));
        let body = input.argument();
        let known = command_name(&body).and_then(|other| self.defined.get(other)).cloned();
        self.define(&name, known.unwrap_or(Macro { parameters: 0, default: None, body }));
    }

    /// Ignores a definition that calls its own name. It only decorates the old meaning, and would never stop expanding.
    fn define(&mut self, name: &[Token], definition: Macro) {
        let Some(name) = command_name(name) else { return };
        let is_itself = |token: &Token| matches!(&token.kind, Kind::Command(called) if called == name);
        let leads_back = |token: &Token| {
            let called = if let Kind::Command(called) = &token.kind { self.defined.get(called) } else { None };
            is_itself(token) || called.is_some_and(|called| called.body.first().is_some_and(is_itself))
        };
        if !definition.body.iter().any(leads_back) {
            self.defined.insert(name.to_owned(), definition);
        }
    }

    fn call(&mut self, name: &str, line: usize, input: &mut Input) {
        let Macro { parameters, default, body } = &self.defined[name];
        let mut arguments: Vec<Vec<Token>> = Vec::new();
        if *parameters > 0 {
            input.eat(&Kind::Char('*'));
            let given = input.optional_argument();
            arguments.extend(default.as_ref().map(|default| given.unwrap_or_else(|| default.clone())));
        }
        while arguments.len() < *parameters {
            arguments.push(input.argument());
        }
        let (mut result, mut body) = (Vec::new(), body.iter().peekable());
        while result.len() < self.tokens_left
            && let Some(token) = body.next()
        {
            let argument = match (&token.kind, body.peek().map(|next| &next.kind)) {
                (Kind::Char('#'), Some(Kind::Char(digit @ '1'..='9'))) => arguments.get(*digit as usize - '1' as usize),
                _ => None,
            };
            match (argument, &token.kind) {
                (Some(argument), _) => {
                    result.extend_from_slice(argument);
                    body.next();
                }
                (None, Kind::Comment(_) | Kind::Newline) => {}
                (None, kind) => result.push(Token { kind: kind.clone(), line }),
            }
        }
        let cost = 1 + result.len() + self.defined[name].body.len() + arguments.iter().map(Vec::len).sum::<usize>();
        self.tokens_left = self.tokens_left.saturating_sub(cost);
        if self.tokens_left == 0 { self.gave_up_at = Some(line) } else { input.put_back(result) }
    }
}

fn command_name(tokens: &[Token]) -> Option<&str> {
    tokens.iter().find_map(|token| if let Kind::Command(name) = &token.kind { Some(name.as_str()) } else { None })
}
