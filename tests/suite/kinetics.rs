//! Cooled and evolving electrons, the corona and protons, against the references in `tools/`.

use crate::problems::{cases, jet_of, numbers};
use crate::support::Folder;
use jetscript::{Absorber, BeamingExpr, Distribution, Effect, Frame, Jet, JetTimeEvol, Model, Parameter};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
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

fn check_evolution(case: &Value) {
    let mut more = "rad = temp_ev.rad_region\n".to_owned();
    for slice in case["time_slices"].as_array().unwrap() {
        more += &format!(
            "rad.set_time(time_slice={slice})\nprint(to_json(rad.jet.eval(nu={}, get_model=True)))\n",
            case["nu"]
        );
    }
    for crossing in ["False", "True"] {
        more += &format!(
            "for nu in {} {{ print(to_json(rad.make_lc(nu, eval_cross_time={crossing})['flux'])) }}\n",
            case["lc_nu"]
        );
    }
    let mut found = printed(case, &more).into_iter();
    let wanted = |name: &str| case["reference"][name].as_array().unwrap().iter();
    for wanted in wanted("Sum") {
        let errors = errors(&pairs(&found.next().unwrap(), wanted), 1e-2);
        assert!(!errors.is_empty() && errors.iter().all(|error| *error < 5e-3), "{}: {errors:?}", case["name"]);
    }
    for wanted in wanted("lc").chain(wanted("lc_cross")) {
        let pairs = pairs(&found.next().unwrap(), wanted);
        let allowed = 3e-3 * peak(&pairs);
        assert!(pairs.iter().all(|(found, wanted)| (found - wanted).abs() < allowed), "{}: {pairs:?}", case["name"]);
    }
}

#[test]
fn evolutions_match_the_reference() {
    cases("evolution_cases").iter().for_each(check_evolution);
}

#[test]
fn the_corona_matches_direct_integrals() {
    for case in cases("corona_cases") {
        let jet = jet_of(&case);
        let nu = numbers(&case["nu"]);
        let scattered = jet.sed_table(Some(&nu), Frame::Observer).unwrap().column("EC_Corona").unwrap();
        let depths = jet.internal_tau(Absorber::Corona, &nu).unwrap();
        // Only a spread of angles blurs the sharp lower end of the spectrum.
        let allowed = if case["name"] == "point" { 1e-2 } else { 1e-3 };
        for (name, found, allowed) in [("EC_Corona", scattered, allowed), ("tau", depths, 5e-3)] {
            let errors = errors(&pairs(&found.to_vec().into(), &case["reference"][name]), 1e-3);
            assert!(
                errors.len() > 3 && errors.iter().all(|error| *error < allowed),
                "{} {name}: {errors:?}",
                case["name"]
            );
        }
    }
}

/// A few of the model's parameters, each moved by up to `decades`. What is out of bounds is refused and stays.
fn shake(model: &Model, changes: &[(prop::sample::Index, f64)]) {
    for (index, shift) in changes {
        let parameter = index.get::<Parameter>(&model.parameters()).clone();
        if parameter.name() != "num_samples" {
            parameter.set_value(parameter.value().unwrap() * 10_f64.powf(*shift)).ok();
        }
    }
}

fn changes(decades: f64) -> impl Strategy<Value = Vec<(prop::sample::Index, f64)>> {
    prop::collection::vec((any::<prop::sample::Index>(), -decades..decades), 0..10)
}

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_losses_of_any_steady_state_add_up_to_its_injection(changes in changes(3.0)) {
        let jet = Jet::cooled("jet", Distribution::Bkn, BeamingExpr::Delta);
        jet.set_par("L_inj", 1e43).unwrap();
        shake(&jet, &changes);
        prop_assume!(jet.parameter("gmin").unwrap().value().unwrap() < 0.9 * jet.parameter("gmax").unwrap().value().unwrap());
        let report = jet.energetic_report().unwrap().column("val").unwrap().to_vec();
        let budget = &report[report.len() - 6..];
        prop_assert!((budget[1..].iter().sum::<f64>() / budget[0] - 1.0).abs() < 5e-3, "{budget:?}");
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_evolution_gives_a_spectrum_or_names_a_wrong_value(changes in changes(4.0), choices in 0..16_u8) {
        let jet = Jet::new("jet", Distribution::Plc);
        let evolution = JetTimeEvol::new("evolution", &jet, Some(Distribution::Pl), choices & 1 == 0).unwrap();
        evolution.set_effect(Effect::ComptonCooling, choices & 2 == 0).unwrap();
        evolution.set_effect(Effect::Expansion, choices & 4 == 0).unwrap();
        for (name, value) in [("num_samples", 3.0), ("beta_exp_R", 0.1), ("t_jet_exp", 1e4), ("L_inj", 1e43)] {
            evolution.set_par(name, value).unwrap();
        }
        shake(&evolution, &changes);
        match evolution.run(choices & 8 == 0, true).and_then(|()| evolution.eval(&[1e9, 1e15, 1e25])) {
            Ok(flux) => prop_assert!(flux.iter().all(|flux| flux.is_finite() && *flux >= 0.0)),
            Err(error) => prop_assert!(["grid", "not below", "z_cosm"].iter().any(|word| error.to_string().contains(word)), "{error}"),
        }
    }
}

#[test]
fn hadronic_spectra_match_the_reference_and_lie_near_other_codes() {
    for case in cases("hadron_cases") {
        let table = printed(&case, &format!("\nprint(to_json(jet.sed_table(nu={})))", case["nu"])).remove(0);
        for (name, wanted) in case["components"].as_object().unwrap() {
            let stated = case["tolerance"].as_f64().unwrap();
            let allowed = if name == "Sum" && stated < 0.1 { 0.02 } else { stated };
            let errors = errors(&pairs(&table[name], wanted), 0.0);
            assert!(!errors.is_empty() && errors.iter().all(|error| *error < allowed), "{} {name}", case["name"]);
        }
    }
}
