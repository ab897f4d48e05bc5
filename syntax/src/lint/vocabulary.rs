//! Word lists for the lints' heuristics, such as the usual names of tokens and the words for "empty".
//!
//! They cover the languages that compiler courses are commonly taught in.

use crate::parse::is_word_char;

/// Words for the empty string, which hardly name anything else.
const EMPTY: &str = "empty nothing epsilon epsillon epsilone épsilon eps lambda lamda landa vide rien vazio vazia vacio \
    vacío vacia vacía nada leer nichts vuoto vuota niente pusty puste leeg tom tyhjä boş kosong rỗng пусто пустое \
    эпсилон 空 空串 空字 空語";

/// Words that are a keyword in some grammars, and ε in others.
const NULL: &str = "null nil none nul nulo nula nulle";

/// Names of tokens that grammars leave to the lexer, whole.
const TOKENS: &str = "id ids idf idn ident num nb nr int integer real float double decimal hex octal binary bool boolean \
    str text texte texto word name nom nome nombre var variable value atom label symbol op eof eol nl cr lf newline indent dedent \
    ws whitespace space comment lit const cte other error token any alpha letter letra lettre digit zahl entier entero \
    inteiro cadena chaine comma semi semicolon colon dot plus minus times lparen rparen assign end endmarker";

/// Prefixes of the names of tokens.
const TOKEN_STEMS: &str = "identyf bezeichner numb numer númer numér literal littéral constan string char caract \
    digit dígit keyword symbol simbol operator operador relop addop mulop terminal идент числ перемен 标识 数字";

const KEYWORDS: &str = "if then else elif elsif fi while do od for to begin return print read write true false let in and \
    or not null nil system def break repeat until case switch void class select from where si entonces sino mientras se entao senao \
    enquanto alors sinon";

/// Words that head rules far more often than they are tokens.
const PHRASES: &str = "expr exp expression stmt stmts stat statement statements term factor decl declaration list tail rest \
    block body args params primary";

const ONLY_PHRASES: &str = "expr expression expresion expresión expressao expressão stmt stmts statement statements term \
    termino término termo terme factor fator facteur condition condicion condicao declaration";

/// The things that a program is a list of.
const ITEMS: &str = "stmt stat statement decl declaration definition function command instruction line sentencia comando \
    оператор 语句";

/// Terminals that continue a phrase, so that no block or subscript starts with one.
const CONTINUING: &str = ", ; : = := + - * / % . && || and or else elif elsif elseif sino senao senão sinon";

/// Keywords that start a part which may be left out.
const CLAUSES: &str = "extends implements step where not final";

/// What a start rule is called, or a line that names one.
const STARTS: &str = "s start goal root main top program programa programme programm programma prog axiom axioma axiome \
    inicial inicio initial startsymbol file module unit compilationunit translationunit source script программа 程序";

/// Words of a sentence that describes a token.
const DESCRIBING: &str = "any every except excluding character characters sequence arbitrary printable followed zero \
    cualquier excepto qualquer exceto caracteres caractère caractères sauf beliebig beliebige zeichen любой любая кроме";

fn lists(list: &str, word: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

/// In small letters, and without its brackets.
fn plain(name: &str) -> String {
    name.trim_matches(|c| !is_word_char(c) || c == '_').to_lowercase()
}

/// The words of `arg_list`, `arg-list`, `<arg list>` or `ArgList`, in small letters and without digits.
pub(super) fn words(name: &str) -> Vec<String> {
    let mut words = Vec::new();
    for part in name.split(|c: char| !c.is_alphabetic()).filter(|part| !part.is_empty()) {
        let starts_word = |&(at, c): &(usize, char)| c.is_uppercase() && part[..at].ends_with(char::is_lowercase);
        let mut start = 0;
        for end in part.char_indices().filter(starts_word).map(|(at, _)| at).chain([part.len()]) {
            words.push(part[start..end].to_lowercase());
            start = end;
        }
    }
    words
}

pub(super) fn means_empty(name: &str) -> bool {
    lists(EMPTY, &plain(name))
}

pub(super) fn may_mean_empty(name: &str) -> bool {
    lists(NULL, &plain(name))
}

/// Whether it looks like the name of a token: `ident`, `string_literal` and `TypeName` do, and `string_list` does not.
pub(super) fn names_token(name: &str) -> bool {
    let is_token = |word: &String| {
        lists(TOKENS, word)
            || word.contains("identif")
            || TOKEN_STEMS.split_ascii_whitespace().any(|stem| word.starts_with(stem))
    };
    let words = words(name);
    !names_phrase(name) && words.iter().any(is_token)
}

/// What comes before the name of a token, in `KEYWORD:IF` or `TokenType.IF`.
pub(super) fn names_token_kind(name: &str) -> bool {
    lists("keyword keywords kw reserved token tokens tokentype tokenkind tok tk tt", &words(name).concat())
}

/// `Terminals`, `non_terminals` or `NaoTerminais`, but not `terminator`.
pub(super) fn names_terminals(name: &str) -> bool {
    let is_terminals = |word: &String| {
        let word = word.strip_prefix("non").or(word.strip_prefix("no")).or(word.strip_prefix("не")).unwrap_or(word);
        lists("terminal terminals terminales terminais terminaux terminali terminale терминалы", word)
            || word.ends_with("终结符")
    };
    words(name).iter().take(2).any(is_terminals)
}

/// Other names for a list of symbols, such as `Alphabet`.
pub(super) fn names_alphabet(name: &str) -> bool {
    lists("variable variables variaveis alphabet alfabeto sigma symbols tokens", &plain(name))
}

pub(super) fn is_keyword(name: &str) -> bool {
    lists(KEYWORDS, &name.to_lowercase())
}

pub(super) fn names_phrase(name: &str) -> bool {
    words(name).last().is_some_and(|word| lists(PHRASES, word))
}

/// A usual name of a rule that no language has as a keyword. `list`, `exp` and `block` can be keywords.
pub(super) fn is_never_keyword(name: &str) -> bool {
    lists(ONLY_PHRASES, name)
}

pub(super) fn names_item(name: &str) -> bool {
    words(name).last().is_some_and(|word| lists(ITEMS, word))
}

/// Whether `name` is a list of `item`, as `stmts` and `stmt_list` are of `stmt`.
pub(super) fn names_list_of(name: &str, item: &str) -> bool {
    let (name, item) = (words(name).concat(), words(item).concat());
    let rest = name.strip_prefix(&item).or_else(|| name.strip_suffix(&item));
    rest.is_some_and(|rest| lists("s es list lista liste seq sequence", rest))
}

/// It could stand in a subscript.
pub(super) fn names_index(name: &str) -> bool {
    let is_index = |word: &String| lists("e index range size", word) || word.starts_with("exp");
    names_token(name) || words(name).iter().any(is_index)
}

pub(super) fn names_character(name: &str) -> bool {
    lists("letter digit letra digito dígito lettre chiffre буква цифра 字母", &plain(name))
}

pub(super) fn continues(terminal: &str) -> bool {
    lists(CONTINUING, &terminal.to_lowercase())
}

pub(super) fn opens_clause(terminal: &str) -> bool {
    lists(CLAUSES, &terminal.to_lowercase())
}

pub(super) fn closes_block(terminal: &str) -> bool {
    lists("end endif endwhile fi od fin fim until", &terminal.to_lowercase())
}

pub(super) fn names_start(name: &str) -> bool {
    lists(STARTS, &words(name).concat())
}

pub(super) fn describes(word: &str) -> bool {
    lists(DESCRIBING, &word.to_lowercase())
}

/// It could be the left side of an assignment.
pub(super) fn names_variable(name: &str) -> bool {
    lists("id ident identifier identificador var variable", &plain(name))
}
