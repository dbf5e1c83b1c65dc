//! The options of plots change the pictures.

use crate::support::{Folder, read};

/// The SVG of each plot, made after `setup`.
fn pictures(setup: &str, plots: &[&str]) -> Vec<String> {
    let folder = Folder::new();
    let saves = plots.iter().enumerate().map(|(index, plot)| format!("{plot}.save('{index}.svg')\n"));
    folder.run(format!("{setup}\n{}", saves.collect::<String>())).printed();
    (0..plots.len()).map(|index| read(folder.path(&format!("{index}.svg")))).collect()
}

fn assert_all_differ(setup: &str, plots: &[&str]) {
    let pictures = pictures(setup, plots);
    for (index, picture) in pictures.iter().enumerate() {
        assert!(!pictures[..index].contains(picture), "{} repeats an earlier picture", plots[index]);
    }
}

/// The data say nothing about either parameter, so the chain is uniform in log R_H from 16 to 18.
const CHAIN: &str = "
jet = Jet()
nu = [1e12, 1e14, 1e16]
flux = jet.eval(nu=nu, get_model=True)
jet.freeze_all()
jet.free(['R_H', 'NH_cold_to_rel_e'])
sampler = McmcSampler(jet.fit(ObsData(nu=nu, nuFnu=flux, err=0.1 * flux), silent=True))
sampler.set_prior('R_H', 'log-flat', 1e16, 1e18)
sampler.set_prior('NH_cold_to_rel_e', 'flat', 0.5, 2)
sampler.run_sampler(steps=1500, seed=1)";

#[test]
fn a_corner_plot_reports_the_quantiles_that_are_asked_for() {
    let picture = &pictures(CHAIN, &["sampler.corner_plot('R_H', quantiles=[0.1, 0.5, 0.7])"])[0];
    let title = picture.split('"').find(|label| label.contains(" +") && label.contains(" −")).unwrap();
    assert!(picture.contains("log₁₀(R_H/cm)"));
    let numbers: Vec<f64> = title.split([' ', '+', '−']).filter_map(|word| word.parse().ok()).collect();
    assert_eq!(numbers.len(), 3, "{title}");
    assert!(numbers.iter().zip([17.0, 0.4, 0.8]).all(|(found, wanted)| (found - wanted).abs() < 0.05), "{title}");
}

#[test]
fn each_option_of_the_plots_of_a_chain_shows() {
    let plots = [
        "sampler.corner_plot()",
        "sampler.corner_plot(quantiles=[0.05, 0.95])",
        "sampler.corner_plot(quantiles=[])",
        "sampler.corner_plot(levels=[0.99])",
        "sampler.corner_plot(nbins=10)",
        "sampler.corner_plot(log_plot=False)",
        "sampler.plot_chain()",
        "sampler.plot_chain(log_plot=False)",
        "sampler.plot_model(size=5)",
        "sampler.plot_model(size=5, fit_range=[1e13, 1e20])",
        "sampler.plot_model(size=5, sed_data=ObsData(nu=nu, nuFnu=2 * flux, err=flux))",
    ];
    assert_all_differ(CHAIN, &plots);
}

#[test]
fn an_empty_plot_takes_the_frame_and_density_of_what_is_added() {
    let setup = "jet = Jet()\nadded = PlotSED()\nadded.add_model_plot(jet, frame='src', density=True)";
    let pictures = pictures(setup, &["added", "jet.plot_model(frame='src', density=True, only_sum=True)"]);
    assert!(pictures[0] == pictures[1] && pictures[0].contains("Lν (erg s⁻¹ Hz⁻¹)"));
}

#[test]
fn each_option_of_the_plots_of_spectra_shows() {
    let setup = "
jet = Jet()
model = FitModel(jet=jet, template=LogParabolaEp())
data = ObsData.example('pks1510')
plots = [PlotSED(), PlotSED(), PlotSED(), PlotSED(), PlotSED(), PlotSED(), PlotSED()]
plots[0].add_model_plot(jet)
plots[1].add_model_plot(jet, flim=1e-15)
plots[2].add_model_plot(jet, auto_label=False)
plots[3].add_data_plot(data, label='a')
plots[4].add_data_plot(data, label='a', color='red')
plots[5].add_data_plot(data)
plots[6].add_data_plot(data)
plots[5].add_residual_plot(jet, data)
plots[6].add_residual_plot(jet, data, color='red')";
    let added: Vec<String> = (0..7).map(|index| format!("plots[{index}]")).collect();
    let made = [
        "data.plot_sed()",
        "data.plot_sed(show_dataset=False)",
        "data.plot_sed(color='red')",
        "model.plot_model()",
        "model.plot_model(skip_sub_components=True)",
        "model.plot_model(auto_label=False)",
        "jet.plot_model(plot_obj=model.plot_model())",
        "jet.plot_model(plot_obj=model.plot_model(), clean=True)",
    ];
    assert_all_differ(setup, &added.iter().map(String::as_str).chain(made).collect::<Vec<_>>());
}
