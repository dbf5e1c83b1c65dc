//! The names of data sets in a legend.

use crate::base::text::shortened;

/// A legend cuts labels a little beyond this.
const LONGEST: usize = 40;

/// Grouping joins the names of data sets with plus signs, of which a legend has room for few. Such a group goes by
/// the member that the fewest others have. No two labels are the same.
pub(super) fn set_labels(names: &[&str]) -> Vec<String> {
    let holders = |member: &str| names.iter().filter(|name| name.split('+').any(|own| own == member)).count();
    let mut labels: Vec<String> = Vec::new();
    for name in names {
        let mut members: Vec<&str> = name.split('+').collect();
        members.sort_by_key(|member| holders(member));
        let is_long = members.len() > 3;
        let by_member = members
            .iter()
            .filter(|_| is_long)
            .map(|member| format!("{} and {} more", shortened(member, LONGEST - 12), members.len() - 1));
        let whole = match *name {
            "" => "other data".to_owned(),
            _ if name.contains('$') => (*name).to_owned(),
            _ => shortened(name, LONGEST),
        };
        let numbered = (2..).map(|number| format!("{whole} ({number})"));
        let label = by_member.chain([whole.clone()]).chain(numbered).find(|label| !labels.contains(label));
        labels.extend(label);
    }
    labels
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_that_start_alike_get_different_labels() {
        assert_eq!(
            set_labels(&["a+b+c+d", "a+b+c+e", "a+b", ""]),
            ["d and 3 more", "e and 3 more", "a+b", "other data"]
        );
        let long = ["x".repeat(60) + "1", "x".repeat(60) + "2"];
        let labels = set_labels(&[&long[0], &long[1]]);
        assert!(labels[1] == format!("{} (2)", labels[0]) && labels[1].chars().count() <= 45);
    }
}
