//! Remembers the last few results of a pure function.

use std::cell::RefCell;
use std::convert::Infallible;
use std::rc::Rc;

/// The most recently used results, for one thread. A hit is bit for bit what a rebuild would give.
pub(crate) struct Memo<K, V> {
    capacity: usize,
    entries: RefCell<Vec<(K, Rc<V>)>>,
}

impl<K: PartialEq + Clone, V> Memo<K, V> {
    pub const fn new(capacity: usize) -> Self {
        Self { capacity, entries: RefCell::new(Vec::new()) }
    }

    pub fn get(&self, key: &K, build: impl FnOnce() -> V) -> Rc<V> {
        let Ok(value) = self.try_get(key, || Ok::<V, Infallible>(build()));
        value
    }

    /// A failure, which may be an interruption, is not remembered.
    pub fn try_get<E>(&self, key: &K, build: impl FnOnce() -> Result<V, E>) -> Result<Rc<V>, E> {
        let found = self.entries.borrow().iter().rposition(|(known, _)| known == key);
        let entry = match found {
            Some(index) => self.entries.borrow_mut().remove(index),
            None => (key.clone(), Rc::new(build()?)),
        };
        let value = Rc::clone(&entry.1);
        let mut entries = self.entries.borrow_mut();
        if entries.len() == self.capacity {
            entries.remove(0);
        }
        entries.push(entry);
        Ok(value)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_recently_used_result_is_dropped() {
        let (memo, mut builds) = (Memo::new(2), Vec::new());
        for key in [1, 2, 1, 3, 1, 2] {
            memo.get(&key, || builds.push(key));
        }
        assert_eq!(builds, [1, 2, 3, 2]);
    }
}
