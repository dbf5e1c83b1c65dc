//! Every built-in parameter of a jet, with jetset's names, types, defaults and bounds.

use crate::base::limits::SAMPLES;
use crate::model::parameter::Spec;
use crate::physics::constants::PARSEC;

const INF: f64 = f64::INFINITY;
const GAMMA: &str = "lorentz-factor*";

macro_rules! keys {
    ($($key:ident = $spec:expr,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq)]
        pub(crate) enum Key { $($key,)+ }

        impl Key {
            pub const ALL: &[Self] = &[$(Self::$key),+];

            pub fn spec(self) -> Spec {
                match self { $(Self::$key => $spec,)+ }
            }
        }
    };
}

const fn turn_over(name: &'static str) -> Spec {
    Spec::new(name, "turn-over-energy", GAMMA, 1e4, 1.0, 1e9)
}

const fn slope(name: &'static str, par_type: &'static str, default: f64) -> Spec {
    Spec::new(name, par_type, "", default, -10.0, 10.0)
}

/// A parameter of an evolution. There are so many that they start frozen.
const fn timed(name: &'static str, par_type: &'static str, units: &'static str, default: f64, range: [f64; 2]) -> Spec {
    Spec::new(name, par_type, units, default, range[0], range[1]).frozen()
}

const POSITIVE: [f64; 2] = [0.0, INF];
const INDEX: [f64; 2] = [-10.0, 10.0];

keys! {
    Radius = Spec::new("R", "region_size", "cm", 5e15, 1e3, 1e30),
    Height = Spec::new("R_H", "region_position", "cm", 1e17, 0.0, INF).frozen(),
    Field = Spec::new("B", "magnetic_field", "gauss", 0.1, 0.0, INF),
    ColdProtons = Spec::new("NH_cold_to_rel_e", "cold_p_to_rel_e_ratio", "", 1.0, 0.0, INF).frozen(),
    Doppler = Spec::new("beam_obj", "beaming", "", 10.0, 1e-4, INF),
    Angle = Spec::new("theta", "jet-viewing-angle", "deg", 0.1, 0.0, 90.0),
    BulkFactor = Spec::new("BulkFactor", "jet-bulk-factor", GAMMA, 10.0, 1.0, 1e5),
    Redshift = Spec::new("z_cosm", "redshift", "", 0.1, 0.0, INF).frozen(),
    Distance = Spec::new("DL_cm", "distance", "cm", 3e3 * PARSEC, 0.0, 1e6 * PARSEC),
    ShellRadius = Spec::new("R_sh", "region_size", "cm", 1e15, 1e3, 1e30),
    ShellThickness = Spec::new("h_sh", "scaling_factor", "", 0.1, 1e-6, 1e3),
    TargetDensity = Spec::new("NH_pp", "target_density", "1 / cm3", 1.0, 0.0, INF),
    ProtonPower = Spec::new("L_p", "inj_luminosity", "erg / s", 1e44, 0.0, INF),
    ProtonEscape = Spec::new("T_esc_p", "escape_time", "(R/c)*", 1.0, 1.0, INF).frozen(),
    GammaMin = Spec::new("gmin", "low-energy-cut-off", GAMMA, 2.0, 1.0, 1e9),
    GammaMax = Spec::new("gmax", "high-energy-cut-off", GAMMA, 1e6, 1.0, 1e15),
    Density = Spec::new("N", "emitters_density", "1 / cm3", 100.0, 0.0, INF),
    Rate = Spec::new("Q", "emitters_density", "1 / (cm3 s)", 1e-3, 0.0, INF),
    InjectedPower = Spec::new("L_inj", "inj_luminosity", "erg / s", 1e40, 0.0, INF),
    EscapeTime = Spec::new("T_esc_e_primaries", "escape_time", "(R/c)*", 1.0, 1.0, INF),
    ExpansionSpeed = Spec::new("beta_exp_R", "beta_expansion", "v/c*", 0.0, 0.0, 1.0).frozen(),
    GammaCut = turn_over("gamma_cut"),
    GammaBreak = turn_over("gamma_break"),
    GammaCurve = turn_over("gamma0_log_parab"),
    GammaPeak = turn_over("gamma_p"),
    Slope = slope("p", "LE_spectral_slope", 2.0),
    SlopeBelowBreak = slope("p", "LE_spectral_slope", 2.5),
    SlopeAboveBreak = slope("p_1", "HE_spectral_slope", 3.5),
    CurveSlope = slope("s", "LE_spectral_slope", 2.0),
    Curvature = Spec::new("r", "spectral_curvature", "", 0.4, -15.0, 15.0),
    CutIndex = Spec::new("a", "spectral_curvature", "", 1.0, 0.0, 100.0),
    DiskLuminosity = Spec::new("L_Disk", "Disk", "erg / s", 1e45, 0.0, INF),
    DiskTemperature = Spec::new("T_Disk", "Disk", "K", 1e5, 0.0, INF),
    DiskInner = Spec::new("R_inner_Sw", "Disk", "Sw. radii*", 3.0, 0.0, INF),
    DiskOuter = Spec::new("R_ext_Sw", "Disk", "Sw. radii*", 500.0, 0.0, INF),
    Efficiency = Spec::new("accr_eff", "Disk", "", 0.08, 0.06, 0.1),
    Mass = Spec::new("M_BH", "Disk", "M_sun*", 1e9, 0.0, INF),
    BlrDepth = Spec::new("tau_BLR", "BLR", "", 0.1, 0.0, 1.0),
    BlrInner = Spec::new("R_BLR_in", "BLR", "cm", 1e18, 0.0, INF).frozen(),
    BlrOuter = Spec::new("R_BLR_out", "BLR", "cm", 2e18, 0.0, INF).frozen(),
    TorusTemperature = Spec::new("T_DT", "DT", "K", 100.0, 0.0, INF),
    TorusRadius = Spec::new("R_DT", "DT", "cm", 5e18, 0.0, INF),
    TorusDepth = Spec::new("tau_DT", "DT", "", 0.1, 0.0, 1.0),
    StarLuminosity = Spec::new("L_Star", "Star", "erg / s", 1e33, 0.0, INF),
    StarTemperature = Spec::new("T_Star", "Star", "K", 6000.0, 0.0, INF),
    StarAngle = Spec::new("theta_Star", "Star", "deg", 90.0, 0.0, 180.0),
    StarDistance = Spec::new("R_H_Star", "Star", "cm", 1e14, 0.0, INF),
    CoronaLuminosity = Spec::new("L_Corona", "Corona", "erg / s", 1e44, 0.0, INF),
    CoronaRadius = Spec::new("R_Corona", "Corona", "cm", 1e13, 0.0, INF),
    CoronaHeight = Spec::new("R_H_Corona", "Corona", "cm", 0.0, 0.0, INF).frozen(),
    CoronaSlope = Spec::new("alpha_Corona", "Corona", "", 1.0, -1.0, 3.0),
    CoronaCut = Spec::new("nu_cut_Corona", "Corona", "Hz", 1e20, 0.0, INF),
    CoronaLowCut = Spec::new("nu_cut_low_Corona", "Corona", "Hz", 0.0, 0.0, INF).frozen(),
    Duration = timed("duration", "time_grid", "s", 1e5, [1e-6, 1e30]),
    StartDate = timed("MJD_start", "time_grid", "d", 0.0, [-INF, INF]),
    InjectionStart = timed("TStart_Inj", "time_grid", "s", 0.0, POSITIVE),
    InjectionStop = timed("TStop_Inj", "time_grid", "s", 1e5, POSITIVE),
    RadiatorEscape = timed("T_esc_rad", "escape_time", "(R/c)*", 2.0, POSITIVE),
    RadiatorEscapeIndex = timed("Esc_Index_rad", "fp_coeff_index", "", 0.0, INDEX),
    ExpansionStart = timed("t_jet_exp", "exp_start_time", "s", 1e14, POSITIVE),
    FieldIndex = timed("m_B", "magnetic_field_index", "", 1.0, INDEX),
    AccelerationStart = timed("TStart_Acc", "time_grid", "s", 0.0, POSITIVE),
    AccelerationStop = timed("TStop_Acc", "time_grid", "s", 1e5, POSITIVE),
    AcceleratorWidth = timed("Delta_R_acc", "accelerator_width", "cm", 1e13, [1e4, 1e30]),
    AcceleratorField = timed("B_acc", "magnetic_field", "gauss", 0.1, POSITIVE),
    AcceleratorEscape = timed("T_esc_acc", "escape_time", "(Delta_R_acc/c)*", 2.0, POSITIVE),
    AcceleratorEscapeIndex = timed("Esc_Index_acc", "fp_coeff_index", "", 0.0, INDEX),
    AccelerationBudget = timed("E_acc_max", "acc_energy", "erg", 1e60, POSITIVE),
    GainTime = timed("t_A0", "acceleration_time", "s", 1e3, POSITIVE),
    GainIndex = timed("Acc_Index", "fp_coeff_index", "", 1.0, INDEX),
    DiffusionTime = timed("t_D0", "acceleration_time", "s", 1e4, POSITIVE),
    DiffusionIndex = timed("Diff_Index", "fp_coeff_index", "", 2.0, INDEX),
    Turbulence = timed("Lambda_max_Turb", "turbulence_scale", "cm", 1e15, POSITIVE),
    Coherence = timed("Lambda_choer_Turb_factor", "turbulence_scale", "", 0.1, POSITIVE),
    GridMin = timed("gmin_grid", "gamma_grid", GAMMA, 10.0, [1.0, 1e8]),
    GridMax = timed("gmax_grid", "gamma_grid", GAMMA, 1e8, [1.0, 1e15]),
    GridSize = timed("gamma_grid_size", "gamma_grid", "", 5000.0, POSITIVE),
    TimeSize = timed("t_size", "time_grid", "", 1000.0, [1.0, 1e12]),
    SampleCount = timed("num_samples", "time_ev_output", "", 50.0, [2.0, SAMPLES.most as f64]),
}

/// What brings the parameter `name` to a jet that lacks it.
pub(crate) fn how_to_get(name: &str) -> Option<&'static str> {
    if name == "disk_type" {
        return Some("it is a property: jet.disk_type = 'MultiBB'");
    }
    let spec = Key::ALL.iter().map(|key| key.spec()).find(|spec| spec.name == name)?;
    Some(match (name, spec.par_type.as_ref()) {
        ("theta" | "BulkFactor", _) => "it needs Jet(beaming_expr='bulk_theta'); this jet has beam_obj",
        ("beam_obj", _) => "it needs Jet(beaming_expr='delta'); this jet has theta and BulkFactor",
        ("DL_cm", _) => "it needs GalacticBeamed or GalacticUnbeamed; a Jet takes cosmo=Cosmo(DL_cm=…)",
        ("z_cosm" | "R_H", _) => "a Galactic source has DL_cm, and no redshift; one at rest has no height",
        ("R", _) => "a shell has R_sh and h_sh in its place",
        ("R_sh" | "h_sh", _) => "it needs Jet(geometry='spherical_shell')",
        ("NH_pp", _) => "it needs Jet(emitters_type='protons')",
        ("NH_cold_to_rel_e", _) => "a jet of protons has NH_pp in its place",
        ("L_p" | "T_esc_p", _) => "it comes with add_protons()",
        ("N", _) => "electrons that are injected have L_inj in its place",
        ("L_inj" | "T_esc_e_primaries" | "beta_exp_R", _) => {
            "it needs a jet that is built from an injection, such as InjEmittersFactory.create_inj_emitters('pl')"
        }
        ("L_Disk", _) => "it comes with add_EC_component('Disk')",
        ("T_Disk", _) => "it comes with add_EC_component('Disk', disk_type='BB')",
        (_, "Disk") => "it comes with add_EC_component('Disk', disk_type='MultiBB')",
        (_, "BLR") => "it comes with add_EC_component('EC_BLR')",
        (_, "DT") => "it comes with add_EC_component('EC_DT')",
        (_, "Star") => "it comes with add_EC_component('EC_Star')",
        (_, "Corona") => "it comes with add_EC_component('EC_Corona')",
        _ if spec.frozen => "it belongs to a JetTimeEvol",
        _ => "it belongs to another electron distribution; show_pars() lists those of this jet",
    })
}
