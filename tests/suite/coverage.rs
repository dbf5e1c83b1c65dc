//! Simulations: the intervals of a joint fit, and of a fit with scatter, cover the truth at their stated rate.

use crate::support::Folder;

const SETS: usize = 150;

/// Runs `fit`, which sets `best` from `seed`, and checks the errors and the profiles of the parameters in `truth`.
fn check_coverage(set_up: &str, fit: &str) {
    let script = format!(
        "fn source(name, N) {{
            jet = Jet(name=name, electron_distribution='plc')
            jet.freeze_all()
            values = {{'N': N, 'p': 2.2, 'gamma_cut': 3e4, 'B': 0.1, 'beam_obj': 20}}
            for key in values.keys() {{ jet.set_par(key, values[key]); jet.free(key) }}
            jet
        }}
        {set_up}
        counts = zeros(2 * len(truth))
        for seed in range({SETS}) {{
            {fit}
            for index, name in enumerate(truth.keys()) {{
                ends = best.intervals(name)[0]
                if abs(best.values[name] - truth[name]) < best.errors[name] {{ counts[2 * index] += 1 }}
                if ends.low < truth[name] and truth[name] < ends.high {{ counts[2 * index + 1] += 1 }}
            }}
        }}
        print(to_json(counts))"
    );
    let counts: Vec<f64> = serde_json::from_str(&Folder::new().run(script).printed()).unwrap();
    println!("of {SETS}, by errors and by profiles: {counts:?}");
    // Three standard deviations of a binomial count.
    let allowed = 3.0 * (0.6827 * 0.3173 * SETS as f64).sqrt();
    assert!(counts.len() == 4 && counts.iter().all(|count| (count - 0.6827 * SETS as f64).abs() < allowed));
}

#[test]
fn intervals_of_a_joint_fit_cover_the_truth() {
    check_coverage(
        "truth = {'B': 0.1, 'high.N': 90}
        fn observe(jet, seed) {
            nu = logspace(10, 25.5, 24)
            flux = jet.eval(nu=nu, get_model=True)
            (jet, ObsData(nu=nu, nuFnu=flux * (1 + 0.08 * random_normal(24, seed=seed)), err=0.08 * flux))
        }",
        "parts = [observe(source('low', 30), 2 * seed), observe(source('high', 90), 2 * seed + 1)]
        best = fit_jointly(parts, shared=['B', 'beam_obj', 'p'], silent=True)",
    );
}

#[test]
fn intervals_of_a_fit_with_scatter_cover_the_truth() {
    check_coverage(
        "truth = {'B': 0.1, 'scatter': 0.1}
        nu = logspace(10, 25.5, 120)",
        "jet = source('jet', 30)
        flux = jet.eval(nu=nu, get_model=True) * exp(sqrt(0.05**2 + (0.1 * ln(10))**2) * random_normal(120, seed=seed))
        best = jet.fit(ObsData(nu=nu, nuFnu=flux, err=0.05 * flux), scatter=True, silent=True)",
    );
}
