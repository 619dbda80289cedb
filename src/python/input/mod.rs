//! The one way in for every argument.
//!
//! `argument` tells what a Python object is. It reads our types, integers, text, lists and numpy
//! arrays itself, and asks `robust_crt._foreign` to turn anything else into one of those. The other
//! files turn an argument into what the core takes, or refuse it by name.

mod argument;
mod fields;
mod integers;
mod lists;
mod out;
mod periods;
mod polynomials;
mod reals;
mod rows;
mod scalars;

pub use argument::{Argument, Value, Wanted};
pub use fields::{extension_field, field, prime_field};
pub use integers::{Expected, Integers, place};
pub use lists::{Entries, Moduli, elements, entries, word};
pub use out::{Out, result_item};
pub use periods::periods;
pub use polynomials::{Role, polynomial, polynomial_of, polynomials, warn_of_bytes};
pub use reals::{Numbers, common_shape, each_or_all, finite, numbers_for_each, positive};
pub use rows::{Rows, flags};
pub use scalars::{
    Given, Seed, at_least, degree, descends, flag, generator, integer, little_endian, no_element,
    signed, thread_count,
};
