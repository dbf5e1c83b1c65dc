//! Imports follow the layers one way.

use crate::support::{files, read};

const LAYERS: [&str; 9] = ["base", "numerics", "physics", "model", "data", "fit", "display", "script", "frontend"];

#[test]
fn a_layer_uses_only_those_before_it() {
    for (rank, layer) in LAYERS.iter().enumerate() {
        for path in files(format!("src/{layer}"), "rs") {
            let text = read(&path);
            let text: String = text.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//")).collect();
            for used in text.split("crate::").skip(1) {
                // The names that the crate's root exports come from any layer, so they count as the last.
                let found =
                    LAYERS.iter().position(|name| used.starts_with(&format!("{name}::"))).unwrap_or(LAYERS.len() - 1);
                assert!(found <= rank, "{} uses crate::{}", path.display(), used.lines().next().unwrap());
            }
            assert!(rank >= 7 || !text.contains("rhai::"), "{} uses the script engine", path.display());
            assert!(rank >= 6 || !text.contains("tiny_skia"), "{} draws", path.display());
        }
    }
}
