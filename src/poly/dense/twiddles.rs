//! Each thread's cache of the roots of unity that transforms use.

use std::cell::RefCell;
use std::rc::Rc;

use crate::field::Prime;
use crate::simd::Twiddles;

/// Tables for longer transforms are not kept: a thread holds at most 16 MiB of them.
const MAX_CACHED_TRANSFORM: usize = 1 << 19;
const CACHED_PRIMES: usize = 8;

thread_local! {
    static CACHE: RefCell<Vec<Rc<Twiddles>>> = const { RefCell::new(Vec::new()) };
}

/// The roots for transforms of `len` values modulo a prime that has them.
pub fn twiddles(prime: Prime, len: usize) -> Rc<Twiddles> {
    let fits = |known: &&Rc<Twiddles>| known.field() == prime && known.max_len() >= len;
    CACHE.with_borrow(|cache| cache.iter().find(fits).cloned()).unwrap_or_else(|| {
        let fresh = Rc::new(Twiddles::new(prime, len));
        if len <= MAX_CACHED_TRANSFORM {
            CACHE.with_borrow_mut(|cache| {
                cache.retain(|known| known.field() != prime);
                cache.insert(0, Rc::clone(&fresh));
                cache.truncate(CACHED_PRIMES);
            });
        }
        fresh
    })
}
