//! Cutting text into tokens. Every other spelling of an operator is settled here.

use crate::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind<'a> {
    Number(&'a str),
    Superscript(&'a str),
    Letter(char),
    Plus,
    Minus,
    Times,
    Caret,
    /// An opening bracket, with the one that closes it.
    Open(char),
    Close(char),
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind<'a>,
    /// The byte of the text at which it starts.
    pub offset: usize,
    pub starts_line: bool,
}

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Spellings of several characters. Those without a kind only affect how LaTeX looks.
const WORDS: [(&str, Option<Kind<'static>>); 10] = [
    (r"\alpha", Some(Kind::Letter('α'))),
    ("**", Some(Kind::Caret)),
    (r"\cdot", Some(Kind::Times)),
    (r"\times", Some(Kind::Times)),
    (r"\left", None),
    (r"\right", None),
    (r"\,", None),
    (r"\;", None),
    (r"\!", None),
    (r"\ ", None),
];

pub const NEGATIVE_EXPONENT: &str =
    "an exponent cannot be negative; for an inverse, use inverse_mod";

/// The value of a plain or superscript digit.
pub fn digit_value(c: char) -> Option<u32> {
    c.to_digit(10).or_else(|| SUPERSCRIPTS.iter().position(|&s| s == c).map(|i| i as u32))
}

fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{200B}' | '\u{2060}')
}

fn trimmed(text: &str) -> &str {
    let text = text.trim_matches(is_blank);
    text.strip_suffix(['.', ',', ';']).map_or(text, |text| text.trim_end_matches(is_blank))
}

/// If `left` is the left side of a definition, such as `g`, `g(x)` or `m_{1}(D) :`, its variable.
fn defined_variable(left: &str) -> Option<Option<char>> {
    let left = left.trim_end_matches(':').trim_end_matches(is_blank);
    let (name, variable) = match left.strip_suffix(')').and_then(|call| call.split_once('(')) {
        Some((name, argument)) => {
            (name.trim_end_matches(is_blank), Some(argument.trim().parse().ok()?))
        }
        None => (left, None),
    };
    let in_name =
        |c: char| c.is_alphanumeric() && !SUPERSCRIPTS.contains(&c) || "_{}'\\".contains(c);
    let is_name =
        name.starts_with(|c: char| c.is_alphabetic() || c == '\\') && name.chars().all(in_name);
    // `x = 1` is an equation.
    (is_name && !matches!(name, "x" | "X") && variable.is_none_or(char::is_alphabetic))
        .then_some(variable)
}

pub struct Tokens<'a> {
    text: &'a str,
    /// What is left to read, and the byte of `text` at which it ends.
    rest: &'a str,
    end: usize,
    /// The variable that a left side names.
    pub variable: Option<char>,
}

impl<'a> Tokens<'a> {
    /// The tokens of `text`, less what surrounds a formula in print: blanks, `$` signs, a name
    /// and `=` before it, and punctuation after it.
    pub fn new(text: &'a str) -> Self {
        let mut rest = trimmed(text);
        while let Some(inner) = rest.strip_prefix('$').and_then(|rest| rest.strip_suffix('$')) {
            rest = trimmed(inner);
        }
        let mut variable = None;
        if let Some((left, right)) = rest.split_once('=')
            && let Some(named) = defined_variable(left)
        {
            (rest, variable) = (right.trim_start_matches(is_blank), named);
        }
        let end = rest.as_ptr().addr() - text.as_ptr().addr() + rest.len();
        Self { text, rest, end, variable }
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    pub fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    /// An error at byte `offset`, which it reports as an index into the Python string.
    pub fn error(&self, offset: usize, problem: impl Into<String>) -> Error {
        let position = self.text[..offset].chars().count();
        let near = self.text.chars().skip(position.saturating_sub(8)).take(20).collect();
        Error::Text { position, near, problem: problem.into() }
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let len = self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len());
        let taken;
        (taken, self.rest) = self.rest.split_at(len);
        taken
    }

    pub fn read(&mut self) -> Result<Token<'a>> {
        let mut starts_line = false;
        loop {
            let blanks = self.take_while(is_blank);
            starts_line |= blanks.contains(['\n', '\r', '\u{85}', '\u{2028}', '\u{2029}']);
            let offset = self.offset();
            if let Some(kind) = self.read_kind()? {
                return Ok(Token { kind, offset, starts_line });
            }
        }
    }

    /// Digits, which may end in the `.0` that numpy prints. More zeros could be thousands.
    fn number(&mut self) -> Kind<'a> {
        let digits = self.take_while(|c| c.is_ascii_digit());
        let goes_on = |c: char| c.is_ascii_digit() || matches!(c, 'e' | 'E' | '.');
        if let Some(rest) = self.rest.strip_prefix(".0").filter(|rest| !rest.starts_with(goes_on)) {
            self.rest = rest;
        }
        Kind::Number(digits)
    }

    fn read_kind(&mut self) -> Result<Option<Kind<'a>>> {
        let Some(c) = self.rest.chars().next() else { return Ok(Some(Kind::End)) };
        if matches!(c, '*' | '\\')
            && let Some((word, kind)) = WORDS.iter().find(|(word, _)| self.rest.starts_with(word))
        {
            self.rest = &self.rest[word.len()..];
            return Ok(*kind);
        }
        let refuse = |problem: &str| Err(self.error(self.offset(), problem));
        let kind = match c {
            '0'..='9' => return Ok(Some(self.number())),
            'M' if self.rest.starts_with("Mod(") => {
                return refuse(
                    "this is PARI's notation; print lift(f) there, which has plain integers",
                );
            }
            '+' => Kind::Plus,
            '-' | '−' | '–' | '‐' | '‑' => Kind::Minus,
            '*' | '·' | '⋅' | '×' | '∗' => Kind::Times,
            '^' => Kind::Caret,
            '(' => Kind::Open(')'),
            '{' => Kind::Open('}'),
            ')' | '}' => Kind::Close(c),
            _ if SUPERSCRIPTS.contains(&c) => {
                return Ok(Some(Kind::Superscript(self.take_while(|c| SUPERSCRIPTS.contains(&c)))));
            }
            // Raised letters such as ⁿ are exponents to a reader, and must not pass as a variable.
            'a'..='z' | 'A'..='Z' | 'α'..='ω' | 'Α'..='Ω' => Kind::Letter(c),
            '⁻' => return refuse(NEGATIVE_EXPONENT),
            '.' | '/' => return refuse("coefficients and exponents must be whole numbers"),
            ',' | '[' => {
                return refuse("pass coefficients as a list, such as [1, 0, 1], not as text");
            }
            '\0' | '\u{FFFD}' | 'ï' | 'ÿ' | 'þ' | 'Â' | 'â' => {
                return refuse(
                    "the text looks wrongly decoded; open its file with the right encoding",
                );
            }
            _ => return refuse(&format!("{c:?} has no meaning; write terms like 3x^2 + x + 1")),
        };
        self.rest = &self.rest[c.len_utf8()..];
        Ok(Some(kind))
    }
}
