//! The one way in for every argument.
//!
//! `argument` tells what a Python object is. It reads our types, integers, text, lists and numpy
//! arrays itself, and asks `robust_crt._foreign` to turn anything else into one of those. The other
//! files turn an argument into what the core takes, or refuse it by name.

mod argument;
mod fields;
mod flags;
mod integers;
mod lists;
mod moduli;
mod out;
mod periods;
mod polynomials;
mod reals;
mod rows;
mod scalars;
mod seeds;
mod shapes;
mod value;
mod wording;

pub use argument::{Argument, Wanted};
pub use fields::{extension_field, field, prime_field};
pub use flags::flags;
pub use integers::{Expected, Integers};
pub use lists::{Entries, each_or_all, elements, entries, word};
pub use moduli::Moduli;
pub use out::{Out, result_item};
pub use periods::periods;
pub use polynomials::{Role, polynomial, polynomial_of, polynomials, warn_of_bytes};
pub use reals::{Numbers, finite, numbers_for_each, positive};
pub use rows::Rows;
pub use scalars::{
    Given, at_least, degree, descends, flag, integer, little_endian, signed, thread_count,
};
pub use seeds::{Seed, generator};
pub use shapes::common_shape;
pub use value::Value;
pub use wording::{no_element, place};
