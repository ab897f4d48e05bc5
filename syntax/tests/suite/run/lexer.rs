mod features;

use expect_test::expect;
use fastrand::Rng;
use ll1_syntax::grammar::Grammar;
use ll1_syntax::lexer::{LexerTooLarge, Scanner};
use ll1_syntax::limits::Budget;
use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input, MatchKind};

use crate::random::{self, pick};

fn scan(grammar: &str, input: &str) -> Vec<String> {
    let grammar = Grammar::parse(grammar);
    let scanner = Scanner::new(&grammar);
    assert_eq!(scanner.problems, []);
    let label = |token| grammar.token_label(token);
    let lexemes = scanner.scan(input).unwrap().into_iter();
    lexemes.map(|lexeme| format!("{}:{}", lexeme.token.map_or("?".into(), label), lexeme.span.of(input))).collect()
}

#[test]
fn input_is_split_by_longest_match() {
    let grammar = "%token id /[a-z]+/\n%token num /[0-9]|[0-9]+x/\nS -> if id num < <= =";
    assert_eq!(scan(grammar, "if iffy<=12x num<"), ["if:if", "id:iffy", "<=:<=", "num:12x", "num:num", "<:<"]);
    assert_eq!(scan(grammar, "a @ b"), ["id:a", "?:@"]);
    assert_eq!(scan(grammar, "a\u{a0}\u{200b}$ "), ["id:a"]);
    assert_eq!(scan("%token blank /x*/\nS -> blank", "y"), ["?:y"]);
}

#[test]
fn a_lazy_repetition_ends_at_its_first_chance() {
    let one = |pattern: &str, input| scan(&format!("%token t /{pattern}/\nS -> t"), input);
    assert_eq!(one("\".*?\"", "\"a\" \"b\""), ["t:\"a\"", "t:\"b\""]);
    assert_eq!(one("\".{1,80}?\"", "\"a\" \"b\""), ["t:\"a\"", "t:\"b\""]);
    assert_eq!(one("(?U)<.*>", "<a><b>"), ["t:<a>", "t:<b>"]);
    assert_eq!(one("[*+?]|[*+?]=", "+= *"), ["t:+=", "t:*"]);
    assert_eq!(one("=|==|<.*?>;?", "==<a>;<b>"), ["t:==", "t:<a>;", "t:<b>"]);
}

#[test]
fn white_space_is_a_token_only_where_a_pattern_asks_for_it() {
    assert_eq!(scan("%token NL /\\n/\nS -> a NL", "a \n\n a"), ["a:a", "NL:\n", "NL:\n", "a:a"]);
    assert_eq!(scan("%token NL /\\r?\\n */\nS -> a NL", "a\t\r\n  a"), ["a:a", "NL:\r\n  ", "a:a"]);
    assert_eq!(scan("%token end /;|\\n/\nS -> a end", "a; a\n"), ["a:a", "end:;", "a:a", "end:\n"]);
    assert_eq!(scan("%token cell /[^,]+/\nS -> cell ,", " a b,\n c"), ["cell:a b", ",:,", "cell:c"]);
    assert_eq!(scan("%token words /[a-z ]+/\nS -> words 1", "1 1 a b"), ["1:1", "1:1", "words:a b"]);
}

#[test]
fn a_file_with_skip_describes_the_whole_lexer() {
    let grammar = "%skip /#.*/\n%token goto /goto/\n%token 'if' /(?i)if/\n%token id /[a-z]+/\n%token id /`.*?`/\n%skip / /\n\
        S -> 'if' id 'do' 'S'";
    assert_eq!(scan(grammar, "IF id do `a` S # no"), ["if:IF", "id:id", "do:do", "id:`a`", "'S':S"]);
    for (input, unknown) in [("a\n", "?:\n"), ("a $", "?:$"), ("a 'S'", "?:'"), ("a goto b", "?:goto")] {
        assert_eq!(scan(grammar, input), ["id:a", unknown]);
    }
    assert_eq!(scan("%skip\nS -> a ' '", "a a\t"), ["a:a", "' ': ", "a:a", "?:\t"]);
    assert_eq!(scan("%skip /;.*(\\n|\\z)/\nS -> a", "a;x\na;y"), ["a:a", "a:a"]);
}

/// With `is_lazy` it starts with a lazy repetition, which makes all the rest go by preference as in the library.
fn any_pattern(rng: &mut Rng, is_lazy: bool) -> String {
    fn part(rng: &mut Rng, depth: usize, marks: &[&str]) -> String {
        let atoms = ["a", "b", "é", " ", "[ab]", "[^a]", ".", "(?s:.)", r"\w", r"\n", "(?i:A)"];
        let assertions = [r"\b", r"\B", r"(?-u:\b)", r"\<", r"\>", "^", "$", "(?m:^)", "(?m:$)", "(?Rm:$)", "(?Rm:^)"];
        match rng.u32(..if depth == 0 { 5 } else { 12 }) {
            0..4 => pick(rng, &atoms).to_owned(),
            4 => format!("{}{}", pick(rng, &atoms), pick(rng, &assertions)),
            5 => format!("{}{}", pick(rng, &assertions), part(rng, depth - 1, marks)),
            6 | 7 => part(rng, depth - 1, marks) + &part(rng, depth - 1, marks),
            8 | 9 => format!("({}|{})", part(rng, depth - 1, marks), part(rng, depth - 1, marks)),
            _ => {
                let count = pick(rng, &["*", "+", "?", "{2}", "{1,3}", "{2,}"]);
                format!("({}){count}{}", part(rng, depth - 1, marks), pick(rng, marks))
            }
        }
    }
    if is_lazy { format!(".+?{}", part(rng, 3, &["", "?"])) } else { part(rng, 3, &[""]) }
}

#[test]
fn the_automaton_agrees_with_trying_each_pattern_in_a_regex_library() {
    random::for_seeds(150, |rng| {
        let (mut grammar, mut regexes) = ("%skip\nS -> t0 t1 t2\n".to_owned(), Vec::new());
        for index in 0..3 {
            let is_lazy = rng.u32(..4) == 0;
            let pattern = if index == 2 { "(?s).".to_owned() } else { any_pattern(rng, is_lazy) };
            let kind = if is_lazy { MatchKind::LeftmostFirst } else { MatchKind::All };
            let config = Regex::config().match_kind(kind).dfa(false).onepass(false).auto_prefilter(false);
            regexes.push(Regex::builder().configure(config).build(&pattern).unwrap());
            grammar += &format!("%token t{index} /({pattern})/\n");
        }
        for length in [3, 10, 30, 200] {
            let letters = &["a", "b", "é", " ", "\n", "\r", "A"][..rng.usize(1..=7)];
            let input: String = (0..length).map(|_| pick(rng, letters)).collect();
            let (mut wanted, mut at) = (Vec::new(), 0);
            while at < input.len() {
                let search = Input::new(&input).range(at..).anchored(Anchored::Yes);
                let ends = regexes.iter().map(|regex| regex.search_half(&search).map_or(at, |found| found.offset()));
                let (index, end) = ends.enumerate().rev().max_by_key(|&(_, end)| end).unwrap();
                wanted.push(format!("t{index}:{}", &input[at..end]));
                at = end;
            }
            assert_eq!(scan(&grammar, &input), wanted, "{grammar}");
        }
    });
}

#[test]
fn unclosed_comments_are_not_read_again_and_again() {
    // In quadratic time this would be 2,400 million steps.
    let lexemes = scan("%skip /(?s)\\/\\*.*?\\*\\/|\\(\\*.*?\\*\\)| /\nS -> / * ( *", &"/* (* ".repeat(20_000));
    assert_eq!(lexemes.len(), 80_000);
}

#[test]
fn large_patterns_are_scanned_or_refused() {
    let declarations: String = (0..400).map(|at| format!("%token t{at} /\\w{{1,60}}/\n")).collect();
    let uses: String = (0..400).map(|at| format!(" t{at}")).collect();
    assert_eq!(scan(&format!("{declarations}S ->{uses}"), "é名 x"), ["t0:é名", "t0:x"]);
    // The whole automaton has 2^40 states, of which one input meets few.
    let (exponential, input) = ("%token t /[ab]*a[ab]{40}/\nS -> t", "a".repeat(50));
    assert_eq!(scan(exponential, &input).len(), 1);
    assert_eq!(Scanner::new(&Grammar::parse(exponential)).tables().err(), Some(LexerTooLarge));
    let problems = Scanner::new(&Grammar::parse("%token t /x{1000}{1000}/\n%skip /(/\nS -> t")).problems;
    let messages: Vec<_> = problems.iter().map(|problem| &problem.message).collect();
    assert_eq!(
        messages,
        ["this pattern cannot be used: it is too large", "this pattern cannot be used: unclosed group"]
    );
}

#[test]
fn a_pattern_that_never_wins_gets_a_warning() {
    let grammar = Grammar::parse(
        "%token id /[a-z]+/\n%token num /[0-9]+/\n%token word /[a-w]+/\n%token digit_or_x /[0-9]|x/\n%token hex /[0-9a-f]+/\n\
         %token plus /\\+/\n%token none /x*?/\n%token if /if/\n%token else /else/\nS -> id num word digit_or_x hex plus + none if",
    );
    let found = Scanner::new(&grammar).warnings(&grammar, &mut Budget::new(1_000_000));
    let lines = found.iter().map(|problem| format!("{} {}\n", problem.span.of(grammar.text()), problem.message));
    expect![[r#"
        /[a-w]+/ this pattern never matches: all that it fits goes to `id` or a literal; on a tie a literal wins, and then the earlier pattern
        /[0-9]|x/ this pattern never matches: all that it fits goes to `num` or `id`; on a tie a literal wins, and then the earlier pattern
        /\+/ this pattern never matches: all that it fits goes to `+`; on a tie a literal wins, and then the earlier pattern
        /x*?/ this pattern never matches: it fits no text, or only the empty one
    "#]]
    .assert_eq(&lines.collect::<String>());
}

#[test]
fn a_scanner_that_is_reused_equals_a_fresh_one() {
    let versions = [
        "%token n /[0-9]+/\n%token bad /(/\nS -> n bad +",
        "// moved\n%token n /[0-9]+/\n%token bad /(/\nS -> n bad +",
        "%token n /[0-9]+/\n%token bad /(/\nS -> + n bad",
        "%token n /[0-9]/\n%token bad /()/\nS -> + n bad",
        "%token n /[0-9]/\n%token bad /()/\n%skip\nS -> + n bad",
    ];
    let mut previous = None;
    for grammar in versions.map(Grammar::parse) {
        let (reused, fresh) = (Scanner::reusing(&grammar, previous.as_ref()), Scanner::new(&grammar));
        assert_eq!((&reused.problems, reused.scan("12 + n")), (&fresh.problems, fresh.scan("12 + n")));
        previous = Some(reused);
    }
}
