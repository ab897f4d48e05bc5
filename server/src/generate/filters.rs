//! The filters and functions that the templates use to write lists and tables.

use minijinja::{Environment, Value};

/// The column at which a list goes on to the next line.
const WIDTH: usize = 100;

pub fn add_to(environment: &mut Environment) {
    environment.add_filter("fill", fill);
    environment.add_filter("fields", fields);
    environment.add_filter("rows", rows);
    environment.add_filter("packed", packed);
    environment.add_function("bits", bits);
}

/// Joins the items into lines that fit, when the first starts at `column`. A line ends with the part of the separator
/// that is before its first space, as `,`, and the next starts with the rest, as `|`.
fn fill(items: Vec<Value>, separator: &str, column: usize, indent: Option<usize>) -> String {
    let (mut text, mut column, indent) = (String::new(), column, indent.unwrap_or(column));
    let (ending, opening) = separator.split_once(' ').unwrap_or((separator, ""));
    for item in items.iter().map(Value::to_string) {
        if !text.is_empty() && column + separator.len() + item.len() >= WIDTH {
            text += &format!("{ending}\n{:indent$}{opening}", "");
            column = indent + opening.len();
        } else if !text.is_empty() {
            text += separator;
            column += separator.len();
        }
        text += &item;
        column += item.len();
    }
    text
}

/// Puts a struct's fields in the places of their names in the pattern.
fn fields(value: Value, pattern: &str) -> Result<String, minijinja::Error> {
    let put = |text: String, name: Value| Ok(text.replace(&name.to_string(), &value.get_item(&name)?.to_string()));
    value.try_iter()?.try_fold(pattern.to_owned(), put)
}

/// The width of the smallest unsigned type that has room for a number.
fn bits(largest: usize) -> u32 {
    (usize::BITS - largest.leading_zeros()).next_power_of_two().max(u8::BITS)
}

/// Cuts a flat table into rows of `width` numbers, each in the place of the `_` in `pattern`. `none` stands for -1, and `names`
/// for the numbers of the first column.
fn rows(numbers: Vec<i64>, width: usize, pattern: &str, none: &str, names: Option<Vec<String>>) -> Vec<String> {
    let (open, close) = pattern.split_once('_').unwrap_or_default();
    let spell = |(column, &number): (usize, &i64)| match &names {
        Some(names) if column == 0 => names[number as usize].clone(),
        _ if number < 0 => none.to_owned(),
        _ => number.to_string(),
    };
    let row =
        |row: &[i64]| format!("{open}{}{close}", row.iter().enumerate().map(spell).collect::<Vec<_>>().join(", "));
    numbers.chunks(width).map(row).collect()
}

/// The arguments for Java's `unpack`: string literals, as an array's initialiser would be over the limit on a method.
/// A number plus one is written in base 32, from its low digit. A digit is `(` plus its value, or `]` plus it if it is
/// the last.
fn packed(numbers: Vec<i64>, indent: Option<usize>) -> String {
    // A string constant must be under 64 KiB.
    const LINES_PER_ARGUMENT: usize = 500;
    let mut digits = Vec::new();
    for number in numbers {
        let mut rest = (number + 1) as u64;
        while rest >= 32 {
            digits.push(b'(' + (rest % 32) as u8);
            rest /= 32;
        }
        digits.push(b']' + rest as u8);
    }
    let (mut text, indent) = (String::new(), indent.unwrap_or(8));
    for (index, line) in digits.chunks(WIDTH - 16).enumerate() {
        if index > 0 {
            text += &format!("{}\n{:indent$}", if index % LINES_PER_ARGUMENT == 0 { "," } else { " +" }, "");
        }
        text += &format!("\"{}\"", String::from_utf8_lossy(line));
    }
    text
}
