//! Reading a polynomial as people write one.
//!
//! ```text
//! sum    = [sign] term {sign [sign] term}
//! term   = factor {["*"] factor}
//! factor = (number | letter | "(" sum ")") ["^" exponent | superscript]
//! ```
//!
//! A `*` may be left out only where no reader would suspect a missing `+` or `^` instead.

use super::expression::{Sum, Term};
use super::masks::bit_mask;
use super::tokens::{Kind, NEGATIVE_EXPONENT, Token, Tokens, digit_value};
use crate::field::Field;
use crate::limits::{MAX_DEGREE, MAX_NESTING, check_degree};
use crate::poly::Poly;
use crate::work::checkpoint;
use crate::{Error, Result};

pub fn parse<P: Poly>(text: &str, field: Field) -> Result<P> {
    let mut tokens = Tokens::new(text);
    if field.is_binary()
        && let Some(mask) = bit_mask(&tokens)?
    {
        return Ok(mask);
    }
    let token = tokens.read()?;
    if token.kind == Kind::End {
        return Err(tokens.error(token.offset, "the text is empty; write \"0\" for zero"));
    }
    let mut parser = Parser { field, variable: tokens.variable, tokens, token };
    let sum = parser.sum(0)?;
    match parser.token.kind {
        Kind::End => Ok(sum.evaluate(field)),
        _ => Err(parser.error("this bracket closes nothing")),
    }
}

struct Parser<'a> {
    field: Field,
    tokens: Tokens<'a>,
    /// The next token to be used.
    token: Token<'a>,
    variable: Option<char>,
}

impl Parser<'_> {
    fn error(&self, problem: impl Into<String>) -> Error {
        self.tokens.error(self.token.offset, problem)
    }

    /// Whether the next token is α, which over an extension is the root of the irreducible.
    fn is_at_root(&self) -> bool {
        self.token.kind == Kind::Letter('α') && self.field.extension().is_some()
    }

    fn advance(&mut self) -> Result<()> {
        checkpoint(16);
        self.token = self.tokens.read()?;
        Ok(())
    }

    /// Consumes a sign if there is one, and says whether it was a minus.
    fn sign(&mut self) -> Result<Option<bool>> {
        let negative = match self.token.kind {
            Kind::Plus => false,
            Kind::Minus => true,
            _ => return Ok(None),
        };
        self.advance().map(|()| Some(negative))
    }

    fn close(&mut self, bracket: char) -> Result<()> {
        if self.token.kind != Kind::Close(bracket) {
            return Err(self.error(format!("expected {bracket:?}")));
        }
        self.advance()
    }

    fn sum(&mut self, depth: usize) -> Result<Sum> {
        let mut terms = Vec::new();
        let mut operator = Some(false);
        while let Some(subtract) = operator {
            let negative = subtract ^ self.sign()?.unwrap_or(false);
            terms.push(self.term(if negative { self.field.neg(1) } else { 1 }, depth)?);
            operator = self.sign()?;
        }
        Ok(Sum(terms))
    }

    fn term(&mut self, coeff: u64, depth: usize) -> Result<Term> {
        let mut term = Term { coeff, exponent: 0, factors: Vec::new(), degree: 0 };
        loop {
            let after_letter = matches!(self.token.kind, Kind::Letter(_)) && !self.is_at_root();
            self.factor(&mut term, depth)?;
            let problem = match self.token.kind {
                Kind::Plus | Kind::Minus | Kind::Close(_) | Kind::End => return Ok(term),
                Kind::Times => {
                    self.advance()?;
                    continue;
                }
                Kind::Caret | Kind::Superscript(_) => "a power of a power needs parentheses",
                _ if self.token.starts_line => {
                    "a new line starts without + or *; give one polynomial at a time"
                }
                Kind::Number(_) if after_letter => "put ^ before an exponent, as in x^2, or + or *",
                Kind::Number(_) => "put + or * before this number, or pass coefficients as a list",
                Kind::Letter(c) if after_letter && self.variable == Some(c) => {
                    "put + or * between two powers"
                }
                Kind::Letter(_) | Kind::Open(_) => continue,
            };
            return Err(self.error(problem));
        }
    }

    /// Multiplies `term` by the next factor.
    fn factor(&mut self, term: &mut Term, depth: usize) -> Result<()> {
        let (field, start) = (self.field, self.token.offset);
        let (mut coeff, mut exponent, mut group) = (1, 0, None);
        match self.token.kind {
            Kind::Number(digits) if field.extension().is_some() => {
                let element = digits.parse().ok().filter(|&element| element < field.order());
                let outside = || {
                    self.error(format!("the elements of {field} are 0 to {}", field.order() - 1))
                };
                coeff = element.ok_or_else(outside)?;
                self.advance()?;
            }
            _ if self.is_at_root() => {
                coeff = field.characteristic();
                self.advance()?;
            }
            Kind::Number(digits) => {
                let push = |value, digit: u8| u128::from(value) * 10 + u128::from(digit - b'0');
                coeff = digits
                    .bytes()
                    .fold(0u64, |value, digit| field.prime().reduce_product(push(value, digit)));
                self.advance()?;
            }
            Kind::Letter(letter) => {
                let first = *self.variable.get_or_insert(letter);
                if first != letter {
                    return Err(
                        self.error(format!("{letter:?} follows {first:?}; use one variable"))
                    );
                }
                exponent = 1;
                self.advance()?;
            }
            Kind::Open(_) if depth == MAX_NESTING => {
                return Err(self.error(format!("nesting is past the limit of {MAX_NESTING}")));
            }
            Kind::Open(bracket) => {
                self.advance()?;
                let sum = self.sum(depth + 1)?;
                self.close(bracket)?;
                match sum.0.as_slice() {
                    [only] if only.factors.is_empty() => {
                        (coeff, exponent) = (only.coeff, only.exponent)
                    }
                    _ => group = Some(sum),
                }
            }
            _ => return Err(self.error("expected a number, the variable or '('")),
        }
        let power = self.power()?;
        let base_degree = group.as_ref().map_or(exponent, Sum::degree);
        let degree = term.degree as u128 + base_degree as u128 * u128::from(power);
        check_degree(degree).map_err(|error| self.tokens.error(start, error.to_string()))?;
        term.degree = degree as usize;
        term.coeff = field.mul(term.coeff, field.pow(coeff, power));
        term.exponent += exponent * power as usize;
        term.factors.extend(group.filter(|_| power > 0).map(|sum| (sum, power as usize)));
        Ok(())
    }

    /// The exponent that follows a factor, which is 1 if none does.
    fn power(&mut self) -> Result<u64> {
        match self.token.kind {
            Kind::Superscript(digits) => return self.exponent(digits),
            Kind::Caret => self.advance()?,
            _ => return Ok(1),
        }
        let bracket = if let Kind::Open(bracket) = self.token.kind { Some(bracket) } else { None };
        if bracket.is_some() {
            self.advance()?;
        }
        let power = match self.token.kind {
            Kind::Number(digits) => self.exponent(digits)?,
            Kind::Minus => return Err(self.error(NEGATIVE_EXPONENT)),
            _ => return Err(self.error("expected an exponent, as in x^2")),
        };
        bracket.map_or(Ok(()), |bracket| self.close(bracket))?;
        Ok(power)
    }

    fn exponent(&mut self, digits: &str) -> Result<u64> {
        let mut values = digits.chars().filter_map(digit_value);
        let power =
            values.try_fold(0u64, |power, digit| power.checked_mul(10)?.checked_add(digit.into()));
        let too_high =
            || self.error(format!("the exponent is past the degree limit of {MAX_DEGREE} (2^24)"));
        let power = power.ok_or_else(too_high)?;
        self.advance().map(|()| power)
    }
}
