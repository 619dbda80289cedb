//! The values that were built last, up to a number of bytes.

use std::collections::{HashMap, VecDeque};
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard};

/// How often a thread asks for a busy cache before it does without.
const TRIES: usize = 100;

/// No thread waits long for the cache, since a forked child may inherit it locked.
pub struct Cache<K, V> {
    budget: usize,
    contents: Mutex<Contents<K, V>>,
}

struct Contents<K, V> {
    values: HashMap<K, Arc<V>>,
    /// Each key and the bytes of its value, the oldest first.
    ages: VecDeque<(K, usize)>,
    bytes: usize,
}

impl<K: Clone + Eq + Hash, V> Cache<K, V> {
    pub fn new(budget: usize) -> Self {
        let contents = Contents { values: HashMap::new(), ages: VecDeque::new(), bytes: 0 };
        Self { budget, contents: Mutex::new(contents) }
    }

    fn lock(&self) -> Option<MutexGuard<'_, Contents<K, V>>> {
        (0..TRIES).find_map(|_| self.contents.try_lock().map_err(|_| std::thread::yield_now()).ok())
    }

    /// The value of `key`. `build` also gives the most bytes that its value can come to take. The
    /// newest value is kept even if it passes the budget by itself.
    pub fn get_or_build(&self, key: &K, build: impl FnOnce() -> (V, usize)) -> Arc<V> {
        if let Some(known) = self.lock().and_then(|c| c.values.get(key).cloned()) {
            return known;
        }
        let (value, bytes) = build();
        let value = Arc::new(value);
        if let Some(mut contents) = self.lock()
            && !contents.values.contains_key(key)
        {
            while contents.bytes + bytes > self.budget
                && let Some((oldest, freed)) = contents.ages.pop_front()
            {
                contents.values.remove(&oldest);
                contents.bytes -= freed;
            }
            contents.values.insert(key.clone(), Arc::clone(&value));
            contents.ages.push_back((key.clone(), bytes));
            contents.bytes += bytes;
        }
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_oldest_values_make_room() {
        let (cache, mut built) = (Cache::new(100), Vec::new());
        for key in [30, 40, 30, 50, 40, 30, 500, 500, 30] {
            cache.get_or_build(&key, || (built.push(key), key));
        }
        assert_eq!(built, [30, 40, 50, 30, 500, 30]);
    }
}
