//! Parameters, units and measured values as papers print them, in TeX.

use super::tex::commands::character_of;
use crate::base::text::significant;
use crate::model::parameter::Parameter;

/// Each name with its letter and its subscript. Others are built from their names, as `t_esc` is.
const SYMBOLS: &[(&str, &str, &str)] = &[
    ("beam_obj", r"\delta", ""),
    ("BulkFactor", r"\Gamma", ""),
    ("z_cosm", "z", ""),
    ("NH_cold_to_rel_e", r"n_{\rm p}/n", "e"),
    ("NH_pp", "n", "H"),
    ("gmin", r"\gamma", "min"),
    ("gmax", r"\gamma", "max"),
    ("gmin_p", r"\gamma", "p,min"),
    ("gmax_p", r"\gamma", "p,max"),
    ("gamma_break", r"\gamma", "b"),
    ("gamma0_log_parab", r"\gamma", "0"),
    ("DL_cm", "d", "L"),
    ("L_Disk", "L", "disk"),
    ("T_Disk", "T", "disk"),
    ("R_inner_Sw", "R", "in"),
    ("R_ext_Sw", "R", "out"),
    ("accr_eff", r"\eta", ""),
    ("scale_factor", "f", "EBL"),
    ("nuFnu_p", r"(\nu F_\nu)", "p"),
    ("nuFnu_p_host", r"(\nu F_\nu)", "host"),
    ("nuFnu_p_BBB", r"(\nu F_\nu)", "BBB"),
    ("nu_scale", "f", r"\nu"),
    ("Sp", "S", "p"),
    ("Ep", "E", "p"),
    ("jet_L_tot", "L", "jet"),
    ("jet_L_kin", "L", "kin"),
    ("jet_L_rad", "L", "rad"),
    ("jet_L_e", "L", "e"),
    ("jet_L_B", "L", "B"),
    ("jet_L_p_cold", "L", "p"),
    ("scatter", r"\sigma", "int"),
];

/// A name as it can stand in upright maths.
fn upright(name: &str) -> String {
    let character = |character: char| match character {
        _ if character.is_ascii_alphanumeric() || "+-.,/()*".contains(character) => character.to_string(),
        '_' => r"\_".to_owned(),
        _ => super::tex::commands::command_of(character).map_or(r"\ ".to_owned(), |command| format!("\\{command} ")),
    };
    name.chars().map(character).collect()
}

/// A letter with its subscripts.
#[derive(Clone)]
pub(crate) struct Symbol {
    letter: String,
    subscripts: Vec<String>,
}

impl Symbol {
    pub fn named(name: &str) -> Self {
        if let Some((_, letter, subscript)) = SYMBOLS.iter().find(|entry| entry.0 == name) {
            let subscripts = Some((*subscript).to_owned()).filter(|subscript| !subscript.is_empty());
            return Self { letter: (*letter).to_owned(), subscripts: subscripts.into_iter().collect() };
        }
        let head = name.split('_').next().unwrap_or_default();
        let (word, digits) = head.split_at(head.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let letter = match word {
            _ if !crate::base::text::is_identifier(name) => None,
            "scatter" => Some(r"\sigma".to_owned()),
            "calibration" => Some("c".to_owned()),
            _ if word.len() == 1 => Some(word.to_owned()),
            _ => character_of(word).filter(|letter| ('Α'..='ϵ').contains(letter)).map(|_| format!("\\{word}")),
        };
        let Some(letter) = letter else {
            return Self { letter: format!(r"{{\rm {}}}", upright(name)), subscripts: Vec::new() };
        };
        let subscripts = [digits].into_iter().chain(name.split('_').skip(1)).filter(|part| !part.is_empty());
        Self { letter, subscripts: subscripts.map(upright).collect() }
    }

    /// For a label such as `high.flare.B`, whose owners become subscripts.
    pub fn labelled(label: &str) -> Self {
        if !label.split('.').all(crate::base::text::is_identifier) {
            return Self::named(label);
        }
        let mut parts = label.rsplit('.');
        let mut symbol = Self::named(parts.next().unwrap_or_default());
        symbol.subscripts.extend(parts.map(upright));
        symbol
    }

    /// For an expression such as `U_e / U_B`, each of whose names becomes its symbol.
    pub fn of_expression(text: &str) -> Self {
        let is_of_name = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.';
        if text.chars().all(is_of_name) {
            return Self::labelled(text);
        }
        let piece = |piece: &str| {
            let word = piece.trim_end_matches(|c| !is_of_name(c));
            let name = if word.starts_with(char::is_alphabetic) { Self::labelled(word).maths() } else { upright(word) };
            match piece[word.len()..].trim() {
                sign @ ("<" | ">" | "=") => name + sign,
                sign => name + upright(sign).as_str(),
            }
        };
        let pieces: String = text.split_inclusive(|c| !is_of_name(c)).map(piece).collect();
        Self { letter: format!("({pieces})"), subscripts: Vec::new() }
    }

    /// Without dollar signs.
    pub fn maths(&self) -> String {
        match self.subscripts.join(",") {
            none if none.is_empty() => self.letter.clone(),
            subscript => format!(r"{}_{{\rm {subscript}}}", self.letter),
        }
    }

    /// The label of an axis that shows the value in `units`, or its log10.
    pub fn axis_label(&self, units: &str, is_log: bool) -> String {
        let symbol = self.maths();
        match (unit_maths(units), is_log) {
            (None, false) => format!("${symbol}$"),
            (None, true) => format!(r"$\log_{{10}}\,{symbol}$"),
            (Some(unit), false) => format!("${symbol}$ (${unit}$)"),
            (Some(unit), true) => format!(r"$\log_{{10}}({symbol}/{unit})$"),
        }
    }
}

/// A unit as parameters and tables declare it, such as `erg / (cm2 s)`, in maths; `None` for a pure number.
pub(crate) fn unit_maths(units: &str) -> Option<String> {
    let units = units.trim_end_matches('*').trim();
    match units {
        "" | "lorentz-factor" => return None,
        "gauss" => return Some(r"{\rm G}".to_owned()),
        "Sw. radii" => return Some(r"R_{\rm S}".to_owned()),
        "(R/c)" => return Some("R/c".to_owned()),
        "v/c" => return Some("c".to_owned()),
        "M_sun" => return Some(r"M_\odot".to_owned()),
        _ => {}
    }
    let factor = |word: &str, sign: i32| {
        let (name, power) = word.split_at(word.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(word.len()));
        let power = if power.is_empty() { 1 } else { power.trim_start_matches('^').parse::<i8>().ok()? };
        let power = sign * i32::from(power);
        (!name.is_empty()).then(|| if power == 1 { name.to_owned() } else { format!("{name}^{{{power}}}") })
    };
    let factors = units.split('/').enumerate().flat_map(|(index, part)| {
        let words = part.split([' ', '(', ')']).filter(|word| !["", "1"].contains(word));
        words.map(move |word| factor(word, if index == 0 { 1 } else { -1 }))
    });
    let factors = factors.collect::<Option<Vec<String>>>().filter(|_| !units.starts_with("log"));
    Some(format!(r"{{\rm {}}}", factors.map_or_else(|| upright(units), |factors| factors.join(r"\,"))))
}

impl Parameter {
    /// The unit of the linear value, and whether the parameter's `val` is the log10 of that.
    pub(crate) fn unit_and_scale(&self) -> (String, bool) {
        let spec = self.spec();
        spec.units.strip_prefix("log10 ").map_or((spec.units.to_string(), spec.log), |units| (units.to_owned(), true))
    }
}

/// A number with at most `digits` significant digits, in maths.
pub(crate) fn number_maths(value: f64, digits: usize) -> String {
    let plain = significant(value, digits);
    match plain.split_once('e') {
        Some(("1", power)) => format!("10^{{{power}}}"),
        Some((mantissa, power)) => format!(r"{mantissa}\times10^{{{power}}}"),
        None => plain.replace("inf", r"\infty"),
    }
}

/// The power of ten of the first digit of `value`, once it is rounded to two digits.
fn leading_power(value: f64) -> i32 {
    format!("{value:.1e}").split_once('e').and_then(|(_, power)| power.parse().ok()).unwrap_or(0)
}

/// A value with its errors, in maths. The smaller error keeps two digits, and all three end at the same place.
pub(crate) fn measured_maths(value: f64, below: f64, above: f64) -> String {
    let errors = [below, above].into_iter().filter(|error| *error > 0.0 && error.is_finite());
    let Some(smaller) = errors.reduce(f64::min) else { return number_maths(value, 4) };
    let first = leading_power(if value.abs() >= smaller { value } else { smaller });
    // One error that is next to nothing does not give the value endless digits.
    let last = (leading_power(smaller) - 1).max(leading_power(below.max(above)) - 4).max(first - 12).min(first);
    let power = if (-3..4).contains(&first) { 0 } else { first };
    let text = |number: f64| {
        let rounded = (number / 10f64.powi(last)).round() * 10f64.powi(last - power) + 0.0;
        format!("{rounded:.*}", (power - last).max(0) as usize)
    };
    let [value, below, above] = [value, below, above].map(text);
    match (below == above, power) {
        (true, 0) => format!(r"{value}\pm{above}"),
        (true, _) => format!(r"({value}\pm{above})\times10^{{{power}}}"),
        (false, 0) => format!("{value}^{{+{above}}}_{{-{below}}}"),
        (false, _) => format!(r"({value}^{{+{above}}}_{{-{below}}})\times10^{{{power}}}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::display::tex::plain;

    #[test]
    fn parameters_get_their_usual_symbols_and_units() {
        for (label, units, is_log, wanted) in [
            ("beam_obj", "", false, "δ"),
            ("B", "gauss", true, "log₁₀(B/G)"),
            ("N", "1 / cm3", false, "N (cm⁻³)"),
            ("high.gmin", "lorentz-factor*", true, "log₁₀ γ_min,high"),
            ("tau_BLR", "", false, "τ_BLR"),
            ("B0", "erg / (cm2 s)", false, "B₀ (erg cm⁻² s⁻¹)"),
            ("my_own", "mas/yr", false, "my_own (mas yr⁻¹)"),
        ] {
            assert_eq!(plain(&Symbol::labelled(label).axis_label(units, is_log)), wanted);
        }
    }

    #[test]
    fn a_value_ends_where_its_smaller_error_does() {
        for ((value, below, above), wanted) in [
            ((25.137, 2.04, 3.449), "25.1^{+3.4}_{-2.0}"),
            ((0.05123, 0.00996, 0.0312), "0.051^{+0.031}_{-0.010}"),
            ((3.512e16, 2.9e15, 1.24e16), r"(3.51^{+1.24}_{-0.29})\times10^{16}"),
            ((2.2004, 0.0501, 0.0499), r"2.200\pm0.050"),
            ((4712.0, 163.0, 158.0), r"4710\pm160"),
            ((1.5e-7, 2e-8, 2e-8), r"(1.50\pm0.20)\times10^{-7}"),
            ((-0.001, 0.31, 0.42), "0.00^{+0.42}_{-0.31}"),
            ((1.0, 1e-14, 25.0), "1.000^{+25.000}_{-0.000}"),
            ((7.0, 0.0, 0.0), "7"),
        ] {
            assert_eq!(measured_maths(value, below, above), wanted);
        }
    }
}
