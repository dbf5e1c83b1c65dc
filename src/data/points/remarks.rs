//! What happened to some rows, told once for all of them.

use crate::base::observer::note;
use crate::base::text::{counted, line_list};
use std::collections::BTreeMap;

pub(super) const EMPTY: &str = "without a frequency or a flux: skipped";
pub(super) const SUMMARY: &str = "labelled as a total or a mean of the others: skipped";
pub(super) const FAILED_LIMIT: &str = "marked as upper limits, but without the value of the limit: skipped";
pub(super) const LOWER_LIMIT: &str = "marked as lower limits: skipped";
pub(super) const ODD_UNIT: &str = "in a unit that is not a flux: skipped";
pub(super) const NO_ERROR: &str = "without an error: given 20% of the flux";
pub(super) const TINY_ERROR: &str = "with an error under a millionth of the flux: use add_systematics before a fit";
pub(super) const NEGATIVE_ERROR: &str = "with a negative error: read as upper limits";
pub(super) const ZERO_ERRORS: &str = "with both errors zero: read as upper limits, as in Bjet_MCMC";
pub(super) const OPEN_INTERVAL: &str = "whose interval reaches zero: read as upper limits at its upper end";
pub(super) const MARKED_LIMIT: &str = "with a cell that says UL or <: read as upper limits";
pub(super) const FAINT: &str = "with a TS below ts_min, which is 4 by default: read as upper limits";
pub(super) const DERIVED_LIMIT: &str =
    "that are not detections and have no limit: given one at the flux plus two errors";
pub(super) const LINE_FLUX: &str =
    "in Jy-Hz, which are line fluxes: kept as the data set 'line flux', for filter_data_set to drop";
pub(super) const THRESHOLD: &str = "with the flux above an energy: placed at that energy";
pub(super) const JULIAN_DATE: &str = "with a Julian date: converted to MJD";
pub(super) const ODD_TIME: &str = "with a time that is not an MJD: left undated";

/// Takes a remark on the present row.
pub(super) type Remark<'a> = dyn FnMut(&'static str) + 'a;

#[derive(Default)]
pub(super) struct Remarks(BTreeMap<&'static str, Vec<usize>>);

impl Remarks {
    pub fn add(&mut self, text: &'static str, line: usize) {
        self.0.entry(text).or_default().push(line);
    }

    /// Rows that are lost are all named. `word` says what their numbers count.
    pub fn tell(&self, word: &str) {
        for (text, lines) in &self.0 {
            let place = if text.ends_with("skipped") {
                line_list(word, lines)
            } else {
                format!("first on {word} {}", lines[0])
            };
            note(format!("{} ({place}) {text}", counted(lines.len(), "row")));
        }
    }
}
