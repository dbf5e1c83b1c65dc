//! Where the values of a jet's parameters stand, so that they are read by key.

use super::keys::Key;
use crate::base::error::{Error, Result};
use crate::base::text::number;
use crate::model::parameter::Spec;
use std::ops::Range;

/// The places of one group of parameters, such as those of the blob or of one species.
#[derive(Clone, Default)]
pub(super) struct Slots {
    of_key: Vec<Option<usize>>,
    /// Those that a user declared for a shape.
    declared: Range<usize>,
}

/// The values of one such group.
#[derive(Clone, Copy)]
pub(super) struct Values<'a> {
    slots: &'a Slots,
    all: &'a [f64],
}

/// The parameters of a jet, in the order in which its parts add them.
#[derive(Default)]
pub(super) struct Layout {
    pub specs: Vec<Spec>,
}

impl Layout {
    /// Adds built-in parameters to a group.
    pub fn add(&mut self, group: &mut Slots, parameters: impl IntoIterator<Item = (Key, Spec)>) {
        group.of_key.resize(Key::ALL.len(), None);
        for (key, spec) in parameters {
            group.of_key[key as usize] = Some(self.specs.len());
            self.specs.push(spec);
        }
    }

    /// The same for parameters as their keys declare them.
    pub fn add_keys(&mut self, group: &mut Slots, keys: &[Key]) {
        self.add(group, keys.iter().map(|key| (*key, key.spec())));
    }

    pub fn add_declared(&mut self, group: &mut Slots, specs: impl IntoIterator<Item = Spec>) {
        let first = self.specs.len();
        self.specs.extend(specs);
        group.declared = first..self.specs.len();
    }
}

impl Slots {
    pub fn find(&self, key: Key) -> Option<usize> {
        self.of_key[key as usize]
    }

    pub fn place(&self, key: Key) -> usize {
        self.of_key[key as usize].expect("a part of a jet reads only the keys that it adds")
    }

    pub fn read<'a>(&'a self, all: &'a [f64]) -> Values<'a> {
        Values { slots: self, all }
    }
}

impl<'a> Values<'a> {
    pub fn find(self, key: Key) -> Option<f64> {
        self.slots.find(key).map(|slot| self.all[slot])
    }

    pub fn get(self, key: Key) -> f64 {
        self.find(key).expect("a part of a jet reads only the keys that it adds")
    }

    /// The values of two parameters, the first of which must be the smaller.
    pub fn ordered(self, low: Key, high: Key) -> Result<(f64, f64)> {
        let (a, b) = (self.get(low), self.get(high));
        if a < b {
            return Ok((a, b));
        }
        let (low, high) = (low.spec().name, high.spec().name);
        Err(Error::invalid(format!("{low} = {} is not below {high} = {}", number(a), number(b)))
            .with_remedy(format!("lower {low} or raise {high}")))
    }

    /// A size or a temperature that geometry divides by.
    pub fn measure(self, key: Key) -> Result<f64> {
        let value = self.get(key);
        if (1e-3..=1e40).contains(&value) {
            return Ok(value);
        }
        Err(Error::invalid(format!("{} = {} cannot be evaluated", key.spec().name, number(value)))
            .with_remedy("give it a value from 1e-3 to 1e40"))
    }

    pub fn declared(self) -> &'a [f64] {
        &self.all[self.slots.declared.clone()]
    }
}
