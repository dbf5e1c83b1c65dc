//! Size limits, far above real use. `docs/limits.md` lists them for users.

use super::error::{Error, ErrorKind, Result};

/// The most that one thing may hold.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub most: usize,
    counts: &'static str,
}

pub(crate) const VECTOR: Limit = Limit { most: 10_000_000, counts: "elements in a vector" };
pub(crate) const GRID: Limit = Limit { most: 1_000_000, counts: "frequencies in a grid" };
pub(crate) const POINTS: Limit = Limit { most: 1_000_000, counts: "points in data or in a curve" };
pub(crate) const STARTS: Limit = Limit { most: 1_000_000, counts: "starts in a search" };
pub(crate) const SAMPLES: Limit = Limit { most: 10_000, counts: "samples in an evolution" };
pub(crate) const PROFILE: Limit = Limit { most: 1_000_000, counts: "factors in a profile of an evolution" };
pub(crate) const FILE: Limit = Limit { most: 32 << 20, counts: "bytes in a data or model file" };
pub(crate) const TABLE_CELLS: Limit = Limit { most: 5_000_000, counts: "cells in a table file" };
pub(crate) const TABLE_LINES: Limit = Limit { most: 2_500_000, counts: "lines in a table file" };
pub(crate) const TABLE_TEXT: Limit = Limit { most: 256 << 20, counts: "bytes in the cells of a table file" };
pub(crate) const TABLES: Limit = Limit { most: 1_000, counts: "tables in a file" };
pub(crate) const CELLS: Limit = Limit { most: 10_000_000, counts: "cells in a table that a script builds" };
pub(crate) const PAIRS: Limit = Limit { most: 1_000_000, counts: "items from zip or enumerate" };
pub(crate) const TABLE_COLUMNS: Limit = Limit { most: 5_000, counts: "columns in a table file" };
pub(crate) const EXPRESSION: Limit = Limit { most: 20_000, counts: "characters in an expression" };
pub(crate) const NESTING: Limit = Limit { most: 64, counts: "levels of nesting" };
pub(crate) const LINK_CHAIN: Limit = Limit { most: 250, counts: "links in a chain of parameters" };
pub(crate) const COMPONENTS: Limit = Limit { most: 1_000, counts: "components in a model" };
pub(crate) const PARAMETERS: Limit = Limit { most: 200, counts: "parameters in a component or a fit" };
pub(crate) const STORED_NUMBERS: Limit =
    Limit { most: 50_000_000, counts: "numbers in a chain or a batch held in memory" };
pub(crate) const EXPLORERS: Limit = Limit { most: 12, counts: "calls of explore in one input" };
pub(crate) const PIXELS: Limit = Limit { most: 100_000_000, counts: "pixels in a PNG" };
pub(crate) const SCRIPT: Limit = Limit { most: 4 << 20, counts: "bytes in a script" };

impl Limit {
    /// `count` itself if it is within the limit.
    pub fn check(self, count: usize) -> Result<usize> {
        if count <= self.most { Ok(count) } else { Err(self.exceeded()) }
    }

    pub fn exceeded(self) -> Error {
        Error::new(ErrorKind::Limit, format!("too large: the limit is {} {}", self.most, self.counts))
            .with_remedy("make it smaller, or split the work into parts")
    }
}
