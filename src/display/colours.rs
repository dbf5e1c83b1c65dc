//! The colours of processes, of other curves and of data, and those that users name.

use crate::base::error::{Error, Result};

pub(crate) type Rgb = (u8, u8, u8);

pub(crate) const INK: Rgb = (0, 0, 0);
pub(crate) const PAPER: Rgb = (255, 255, 255);
pub(crate) const GREY: Rgb = (130, 130, 130);
/// For what only stands behind the rest.
pub(crate) const FAINT: Rgb = (200, 200, 200);
/// Okabe and Ito's colours, which colour-blind readers can tell apart, without their faint yellow.
pub(crate) const PALETTE: [Rgb; 6] =
    [(0, 114, 178), (213, 94, 0), (0, 158, 115), (204, 121, 167), (230, 159, 0), (86, 180, 233)];
/// For curves, once the palette has run out.
const FURTHER: [Rgb; 8] = [
    (150, 90, 225),
    (225, 40, 90),
    (135, 185, 30),
    (0, 195, 195),
    (235, 80, 215),
    (200, 180, 0),
    (95, 115, 255),
    (255, 135, 110),
];
/// Data are dark and curves bright, so that no point can be taken for part of a curve.
pub(crate) const DATA: [Rgb; 8] = [
    (51, 34, 136),
    (136, 34, 85),
    (17, 100, 45),
    (125, 75, 25),
    (85, 85, 85),
    (0, 90, 105),
    (110, 110, 0),
    (150, 20, 20),
];

const PROCESSES: &[(&str, Rgb)] = &[
    ("Sync", PALETTE[0]),
    ("SSC", PALETTE[1]),
    ("EC_BLR", PALETTE[2]),
    ("DT", PALETTE[3]),
    ("Disk", PALETTE[4]),
    ("EC_Disk", PALETTE[5]),
    ("EC_DT", FURTHER[0]),
    ("EC_Star", FURTHER[2]),
    ("EC_CMB", FURTHER[3]),
    ("Star", FURTHER[5]),
    ("Corona", (175, 140, 95)),
    ("EC_Corona", (60, 220, 150)),
    ("Sync_p", FURTHER[6]),
    ("PG_gamma", FURTHER[1]),
    ("PG_pairs", FURTHER[7]),
    ("BH_pairs", FURTHER[4]),
    ("GG_pairs", (165, 160, 215)),
    ("neutrinos", (50, 190, 40)),
    ("PG_neutrino_tot", (50, 190, 40)),
    ("PP_gamma", (185, 0, 165)),
    ("PP_neutrino_tot", (0, 150, 170)),
    ("Bremss_ep", (160, 165, 120)),
];

/// The colours that curves take in turn.
pub(crate) fn for_curves() -> impl Iterator<Item = Rgb> + Clone {
    PALETTE.into_iter().chain(FURTHER)
}

/// The colour of a process in every plot. One that is not listed gets a bright hue from its name alone.
pub(crate) fn of_process(name: &str) -> Rgb {
    let from_name = || {
        // The FNV-1a hash, which no release of the compiler changes.
        let hash = name.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        let hue = f64::from(hash % 360).to_radians();
        let channel = |turn: f64| (135.0 + 105.0 * (hue - turn * std::f64::consts::TAU / 3.0).cos()) as u8;
        (channel(0.0), channel(1.0), channel(2.0))
    };
    PROCESSES.iter().find(|entry| entry.0 == name).map_or_else(from_name, |entry| entry.1)
}

/// The colour for the data that belong to a curve.
pub(crate) fn darker((red, green, blue): Rgb) -> Rgb {
    (red / 2, green / 2, blue / 2)
}

/// matplotlib's names and letters, with its values.
const NAMES: &str = "\
    black 000000 white ffffff grey 808080 gray 808080 darkgrey a9a9a9 darkgray a9a9a9 dimgrey 696969 dimgray 696969 \
    lightgrey d3d3d3 lightgray d3d3d3 silver c0c0c0 red ff0000 darkred 8b0000 maroon 800000 firebrick b22222 \
    crimson dc143c tomato ff6347 salmon fa8072 coral ff7f50 orange ffa500 darkorange ff8c00 gold ffd700 \
    goldenrod daa520 yellow ffff00 olive 808000 lime 00ff00 limegreen 32cd32 green 008000 darkgreen 006400 \
    forestgreen 228b22 seagreen 2e8b57 teal 008080 turquoise 40e0d0 cyan 00ffff skyblue 87ceeb lightblue add8e6 \
    steelblue 4682b4 dodgerblue 1e90ff royalblue 4169e1 blue 0000ff darkblue 00008b navy 000080 indigo 4b0082 \
    purple 800080 violet ee82ee magenta ff00ff orchid da70d6 pink ffc0cb brown a52a2a \
    b 0000ff g 008000 r ff0000 c 00bfbf m bf00bf y bfbf00 k 000000 w ffffff \
    tab:blue 1f77b4 tab:orange ff7f0e tab:green 2ca02c tab:red d62728 tab:purple 9467bd tab:brown 8c564b \
    tab:pink e377c2 tab:gray 7f7f7f tab:grey 7f7f7f tab:olive bcbd22 tab:cyan 17becf tab:black 000000";

fn from_hex(digits: &str) -> Option<Rgb> {
    let digits: Vec<u8> = digits.chars().map(|digit| Some(digit.to_digit(16)? as u8)).collect::<Option<_>>()?;
    match digits[..] {
        [red, green, blue] => Some((17 * red, 17 * green, 17 * blue)),
        [a, b, c, d, e, f] => Some((16 * a + b, 16 * c + d, 16 * e + f)),
        _ => None,
    }
}

/// A name, `#rrggbb`, `C0` and so on for the palette, or a grey from `0` to `1`.
pub(crate) fn named(name: &str) -> Result<Rgb> {
    let words: Vec<&str> = NAMES.split(' ').collect();
    let listed = |name: &str| from_hex(words.chunks(2).find(|entry| entry[0] == name)?[1]);
    let numbered = || Some(PALETTE[name.strip_prefix('C')?.parse::<usize>().ok()? % PALETTE.len()]);
    let grey = || {
        let level = (255.0 * name.parse::<f64>().ok().filter(|level| (0.0..=1.0).contains(level))?).round() as u8;
        Some((level, level, level))
    };
    let found = listed(name).or_else(|| from_hex(name.strip_prefix('#')?)).or_else(numbered).or_else(grey);
    found.ok_or_else(|| match Error::unknown("colour", name, words.iter().step_by(2)) {
        error if error.remedy().is_some() => error,
        error => error.with_remedy("give a common name such as 'red', or '#rrggbb'"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::jet::setup::Process;

    #[test]
    fn no_two_processes_share_a_colour_and_none_shares_one_with_data() {
        let names = Process::ALL.iter().map(|process| process.name()).chain(["not_yet_known"]);
        let colours: Vec<Rgb> = names.map(of_process).collect();
        assert!(colours.iter().enumerate().all(|(index, colour)| !colours[..index].contains(colour)));
        let brightest = |(red, green, blue): Rgb| red.max(green).max(blue);
        assert!(colours.into_iter().chain(for_curves()).all(|curve| brightest(curve) > 155));
        assert!(DATA.into_iter().chain(for_curves().map(darker)).all(|data| brightest(data) < 155));
    }

    #[test]
    fn colours_are_named_as_in_matplotlib() {
        let found = ["r", "tab:blue", "#f80", "#0072B2", "C1", "0.6"].map(|name| named(name).unwrap());
        assert_eq!(found, [(255, 0, 0), (31, 119, 180), (255, 136, 0), PALETTE[0], PALETTE[1], (153, 153, 153)]);
        assert!(["#12", "1.5", "Cx", ""].iter().all(|name| named(name).is_err()));
    }
}
