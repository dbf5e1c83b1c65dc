//! Spectra and optical depths against the slow integrators in `tools/`.

use crate::problems::{cases, jet_of, numbers};
use crate::support::Folder;
use jetscript::{Absorber, Ebl, Frame};
use serde_json::Value;

/// 0.1% down to a thousandth of the peak, and 1% down to a millionth.
fn assert_close(what: &str, found: &[f64], wanted: &[f64]) {
    let peak = wanted.iter().copied().fold(0.0, f64::max);
    assert_eq!(found.len(), wanted.len());
    for (index, (found, wanted)) in found.iter().zip(wanted).enumerate() {
        let allowed = match wanted / peak {
            1e-3.. => 1e-3 * wanted,
            1e-6.. => 1e-2 * wanted,
            _ => 1e-6 * peak,
        };
        assert!((found - wanted).abs() <= allowed, "{what}, point {index}: {found:e} for {wanted:e}");
    }
}

fn check_spectra(file: &str) {
    for case in cases(file) {
        let table = jet_of(&case).sed_table(Some(&numbers(&case["nu"])), Frame::Observer).unwrap();
        for (process, wanted) in case["reference"].as_object().unwrap() {
            let found = table.column(process).unwrap().to_vec();
            assert_close(&format!("{} {process}", case["name"]), &found, &numbers(wanted));
        }
    }
}

#[test]
fn synchrotron_and_ssc_match_the_reference() {
    check_spectra("ssc_cases");
    check_spectra("ssc_random");
    check_spectra("ssc_hard");
}

#[test]
fn external_compton_matches_the_reference() {
    check_spectra("ec_cases");
    check_spectra("ec_random");
}

/// The largest difference in the share of photons that escapes.
fn worst_transmission(found: &[f64], wanted: &[f64]) -> f64 {
    found.iter().zip(wanted).map(|(found, wanted)| ((-found).exp() - (-wanted).exp()).abs()).fold(0.0, f64::max)
}

#[test]
fn pair_depths_match_the_reference() {
    let mut compared = 0;
    for case in cases("ec_cases").iter().chain(&cases("self_pairs")) {
        for (name, wanted) in case["reference_tau_gamma_gamma"].as_object().into_iter().flatten() {
            let (absorber, wanted): (Absorber, _) = (name.parse().unwrap(), numbers(wanted));
            let found = jet_of(case).internal_tau(absorber, &numbers(&case["nu"])).unwrap().to_vec();
            let peak = wanted.iter().copied().fold(0.0, f64::max);
            for (found, wanted) in found.iter().zip(&wanted).filter(|(_, wanted)| **wanted > 1e-3 * peak) {
                assert!((found / wanted - 1.0).abs() < 0.01, "{} {name}: {found:e} for {wanted:e}", case["name"]);
                compared += 1;
            }
            assert!(worst_transmission(&found, &wanted) < 0.005, "{} {name}", case["name"]);
        }
    }
    assert!(compared > 100);
}

#[test]
fn ebl_depths_match_the_published_tables() {
    for case in cases("ebl_cases") {
        let ebl = Ebl::from_name(case["name"].as_str().unwrap()).unwrap();
        ebl.set_par("z_cosm", case["z"].as_f64().unwrap()).unwrap();
        for (found, wanted) in ebl.tau(&numbers(&case["nu"])).unwrap().iter().zip(numbers(&case["tau"])) {
            assert!((found / wanted - 1.0).abs() < 0.002, "{}: {found} for {wanted}", case["name"]);
        }
    }
}

#[test]
fn ebl_depths_have_no_jumps() {
    let nu: Vec<f64> = (0..500).map(|step| 1e25 * (0.02 * f64::from(step)).exp()).collect();
    for name in Ebl::names() {
        let ebl = Ebl::from_name(name).unwrap();
        for z in [0.003, 0.03, 0.1, 0.5, 1.0, 2.0] {
            ebl.set_par("z_cosm", z).unwrap();
            let tau = ebl.tau(&nu).unwrap().to_vec();
            for (pair, nu) in tau.windows(2).zip(&nu).filter(|(pair, _)| pair[0] > 1.0) {
                // The onset of the microwave background is the steepest that there is.
                let slope = (pair[1] / pair[0]).ln() / 0.02;
                assert!((-0.5..7.0).contains(&slope), "{name} at z = {z} and {nu:e} Hz: {pair:?}");
            }
        }
    }
}

#[test]
fn tabulated_electrons_with_thin_layers_match_direct_quadrature() {
    let cases = cases("layer_cases");
    let line = |case: &Value| {
        format!(
            "jet = Jet(electron_distribution=EmittersArrayDistribution('table', {}, {}, normalize=True))
            jet.set_par('N', 100)
            table = jet.sed_table(nu={})
            for name in ['Sync', 'SSC'] {{ for f in table[name] {{ print('%.9e' % f) }} }}\n",
            case["gamma"], case["n"], case["nu"]
        )
    };
    let printed = Folder::new().run(cases.iter().map(line).collect::<String>()).printed();
    let mut fluxes = printed.lines().map(|line| line.parse::<f64>().unwrap());
    for (case, process) in cases.iter().flat_map(|case| [(case, "Sync"), (case, "SSC")]) {
        let wanted = numbers(&case["reference"][process]);
        let found: Vec<f64> = fluxes.by_ref().take(wanted.len()).collect();
        assert_close(&format!("{} {process}", case["name"]), &found, &wanted);
    }
}

/// The spectra of saved models, from the program with its instruction set capped at `path`.
fn spectra_on(path: &str, folder: &Folder, models: &[Value]) -> Vec<Vec<f64>> {
    let line = |(index, case): (usize, &Value)| {
        format!(
            "for f in Jet.load_model('{index}.json').eval(nu={}, get_model=True) {{ print('%.9e' % f) }}\nprint('end')\n",
            case["nu"]
        )
    };
    folder.write("script.rhai", models.iter().enumerate().map(line).collect::<String>());
    let output = folder.command().env("JETSCRIPT_SIMD", path).args(["run", "script.rhai"]).output().unwrap();
    let printed = crate::support::Outcome::from(output).printed();
    printed.split_terminator("end\n").map(|block| block.lines().map(|line| line.parse().unwrap()).collect()).collect()
}

#[test]
fn the_instruction_sets_agree() {
    let folder = Folder::new();
    let models: Vec<Value> = [cases("ssc_cases"), cases("ec_cases"), cases("ssc_random")[..60].to_vec()].concat();
    for (index, case) in models.iter().enumerate() {
        jet_of(case).save(folder.path(&format!("{index}.json"))).unwrap();
    }
    let [widest, avx2, portable] = ["", "avx2", "portable"].map(|path| spectra_on(path, &folder, &models));
    for (one, other) in [(&widest, &avx2), (&widest, &portable), (&avx2, &portable)] {
        assert_eq!((one.len(), other.len()), (models.len(), models.len()));
        for (one, other) in one.iter().zip(other) {
            let peak = one.iter().copied().fold(0.0, f64::max);
            assert!(
                one.iter().zip(other).all(|(a, b)| (a - b).abs() <= 1e-4 * a.max(1e-6 * peak)),
                "{one:?}\n{other:?}"
            );
        }
    }
}
