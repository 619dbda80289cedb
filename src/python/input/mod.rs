//! The one way in for every argument.
//!
//! An [`Argument`] tells what a Python object is. `value` recognises our types, numbers, text,
//! lists and numpy arrays, and `foreign` has Python turn anything else into one of those. The other
//! files turn an argument into what the core takes, or refuse it by name.
//!
//! Each module uses only the groups that are declared before its own.
//!
//! A *reader* is a function that converts an argument, and a *refusal* is the exception that it
//! raises. *Ours* means one of this package's polynomial classes, and *foreign* any object that
//! `value` does not recognise. An *entry* is a member of a list, and an *item* is one number of an
//! array, or as the type `Item` its dtype. A *word* has one residue for each modulus. A *batch* is
//! an array with one polynomial's coefficients in each *row*, along its last axis. *Packed* rows
//! hold eight coefficients of GF(2) in each byte. A *bare* number or array has lost whatever
//! another library had wrapped around it, which is a mask or the *tags*: a unit, and labels.

mod value;
mod warnings;
mod wording;

mod foreign;
mod shapes;

mod argument;
mod items;

mod dropped;

mod flags;
mod integers;
mod lists;
mod out;
mod periods;
mod scalars;

mod polynomials;
mod reals;
mod seeds;
mod shares;

mod fields;
mod rows;

mod moduli;

pub use argument::Argument;
pub use dropped::{Dropped, Pairing, ReadAs};
pub use fields::{extension_field, field, prime_field};
pub use flags::flags;
pub use foreign::Wanted;
pub use integers::{Expected, IntegerArray};
pub use items::ItemReader;
pub use lists::{ListEntries, each_or_all, each_or_all_noting, elements, entries, word};
pub use moduli::Moduli;
pub use out::{Out, result_item};
pub use periods::{period_choices, periods, periods_of_frequencies};
pub use polynomials::{
    CoefficientOrder, Role, polynomial, polynomial_of, polynomials, warn_of_bytes,
};
pub use reals::{
    EachOrAll, Numbers, finite, numbers_for_each, numbers_for_each_or_all, positive, rate,
};
pub use rows::Rows;
pub use scalars::{
    Given, at_least, degree, flag, integer, length, little_endian, signed, strict_flag,
    thread_count,
};
pub use seeds::{Seed, generator};
pub use shapes::common_shape;
pub use shares::{are_linear, is_bytes, single_word, warn_of_empty_share};
pub use value::Value;
pub use warnings::OneWarning;
pub use wording::{IndexedName, no_element, place};
