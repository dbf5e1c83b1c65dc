//! Cooled and evolving electrons against `tools/kinetics_reference.py`.

use crate::problems::cases;
use crate::support::Folder;
use serde_json::Value;

/// What the case's script, followed by `more`, prints as one line of JSON each.
fn printed(case: &Value, more: &str) -> Vec<Value> {
    let text = Folder::new().run(format!("{}{more}", case["script"].as_str().unwrap())).printed();
    text.lines().map(|line| line.parse().unwrap()).collect()
}

/// Each pair of a result and its reference, where that has converged.
fn pairs(found: &Value, wanted: &Value) -> Vec<(f64, f64)> {
    let (found, wanted) = (found.as_array().unwrap(), wanted.as_array().unwrap());
    assert!(found.len() >= wanted.len());
    found.iter().zip(wanted).filter_map(|(found, wanted)| Some((found.as_f64().unwrap(), wanted.as_f64()?))).collect()
}

fn peak(pairs: &[(f64, f64)]) -> f64 {
    pairs.iter().map(|pair| pair.1).fold(0.0, f64::max)
}

/// The relative errors where the reference is above `floor` times its peak.
fn errors(pairs: &[(f64, f64)], floor: f64) -> Vec<f64> {
    let level = floor * peak(pairs);
    pairs.iter().filter(|pair| pair.1 > level).map(|(found, wanted)| (found / wanted - 1.0).abs()).collect()
}

#[test]
fn steady_states_match_the_reference() {
    for case in cases("steady_cases") {
        let more = format!("print(to_json(jet.sed_table(nu={})))\nprint(to_json(jet.energetic_dict))", case["nu"]);
        let [table, budget] = <[Value; 2]>::try_from(printed(&case, &more)).unwrap();
        for (name, wanted) in case["reference"].as_object().unwrap() {
            let errors = match wanted.as_f64() {
                Some(wanted) => errors(&[(budget[name].as_f64().unwrap(), wanted)], 0.0),
                None if name == "n_gamma" => continue,
                None => errors(&pairs(&table[name], wanted), 1e-3),
            };
            assert!(!errors.is_empty() && errors.iter().all(|error| *error < 1e-3), "{} {name}", case["name"]);
        }
    }
}
