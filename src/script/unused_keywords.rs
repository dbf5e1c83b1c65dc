//! What the user is told about a keyword of jetset that a function accepts but does not use.
//!
//! Such a keyword gets a note unless it is listed here as harmless, so that none is lost without a word.

use crate::base::observer::note;
use rhai::Dynamic;

/// Keywords that change only what jetset prints, or how it goes about its work.
const HARMLESS: &[&str] = &[
    "cache_SEDs_acc",
    "cache_SEDs_rad",
    "use_cached",
    "clean_work_dir",
    "eval_model",
    "set_par_expr_source_code",
    "show_fit_report",
    "silent",
    "threads",
    "verbose",
];

/// Keywords with the value that asks for what is done anyway.
const AS_DONE: &[(&str, bool)] = &[
    ("get_conf_int", false),
    ("filter_UL", true),
    ("init", true),
    ("inplace", true),
    ("loglog", false),
    ("use_R_H_profile_extrapolation", false),
    ("overwrite", true),
    ("phys_output", false),
    ("plot", false),
    ("preserve_fit_range", true),
    ("update_emitters", true),
];

/// What happens instead.
const INSTEAD: &[(&[&str], &str)] = &[
    (&["gamma_grid_size", "N_soft", "N_hard", "N_R_H", "N_theta"], "each integral chooses its own grid"),
    (&["jet_gamma_grid_size", "cross_time_slices"], "each integral chooses its own grid"),
    (&["nu_min", "use_R_H_profile_extrapolation"], "the depth is integrated along the whole path, at every frequency"),
    (&["inplace"], "the jet is always copied"),
    (&["N_pts", "params_grid_size"], "the search chooses its own steps"),
    (&["init", "update_emitters"], "a spectrum always follows the present values"),
    (&["filter_UL"], "only detections have residuals"),
    (&["repeat"], "a descent runs until it has converged"),
    (&["minimizer"], "there is one least-squares descent"),
    (&["get_conf_int"], "call intervals() on the result"),
    (&["preserve_fit_range"], "a prior stays within the fit range"),
    (&["fit_workplace", "jet_workplace", "out_dir", "flag"], "a file goes to the path that it is saved under"),
    (&["mew"], "a marker has no edge of its own; restyle(filled=False) makes it hollow"),
    (&["title_fmt", "use_math_text"], "a title is rounded to its errors, and always set as maths"),
    (&["plot_mcmc_best_fit_model"], "the curve is the best fit; reset_to_mcmc() puts the model at the medians"),
    (&["title_kwargs"], "style(fontsize=…) sets the size of all text"),
];

/// Says that `function` goes on without `keyword`, if its value asks for something.
pub(super) fn remark_on(function: &str, keyword: &str, value: &Dynamic) {
    let is_done = value.as_bool().is_ok_and(|flag| AS_DONE.contains(&(keyword, flag)));
    if value.is_unit() || is_done || HARMLESS.contains(&keyword) {
        return;
    }
    let instead = INSTEAD.iter().find(|(keywords, _)| keywords.contains(&keyword));
    let instead = instead.map_or(String::new(), |(_, instead)| format!(": {instead}"));
    note(format!("{keyword} has no effect in {function}{instead}"));
}
