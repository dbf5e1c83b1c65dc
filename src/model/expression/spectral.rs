//! Calls in a quantity that read a spectrum, such as `photon_flux(2.4e22, 2.4e25)`.
//!
//! Their frequencies are fixed, so the whole call is one name of the expression.

#[derive(Clone, Copy, Debug)]
pub(crate) enum SpectralCall {
    At(f64),
    EnergyFlux(f64, f64),
    PhotonFlux(f64, f64),
}

/// The functions, each with the number of its frequencies.
pub(super) const SPECTRAL: [(&str, usize); 3] = [("nuFnu", 1), ("energy_flux", 2), ("photon_flux", 2)];

impl SpectralCall {
    /// The name that stands for a call.
    pub(super) fn name(function: &str, frequencies: &[f64]) -> String {
        format!("{function}({})", frequencies.iter().map(|nu| format!("{nu:e}")).collect::<Vec<_>>().join(", "))
    }

    /// The call that `name` stands for, and its name without any component.
    pub fn in_name(name: &str) -> Option<(&str, Self)> {
        let (path, arguments) = name.strip_suffix(')')?.split_once('(')?;
        let start = path.rfind('.').map_or(0, |dot| dot + 1);
        let frequencies = arguments.split(", ").map(|text| text.parse().ok()).collect::<Option<Vec<f64>>>()?;
        let call = match (&path[start..], &frequencies[..]) {
            ("nuFnu", &[nu]) => Self::At(nu),
            ("energy_flux", &[low, high]) => Self::EnergyFlux(low, high),
            ("photon_flux", &[low, high]) => Self::PhotonFlux(low, high),
            _ => return None,
        };
        Some((&name[start..], call))
    }
}
