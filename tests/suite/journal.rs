//! Figures and tables for a journal, and the colours and legends of all plots.

use crate::support::{Folder, read};
use jetscript::{Distribution, Figure, Frame, Jet};
use std::collections::BTreeSet;

/// The SVG of `plot`, made after `setup`.
fn picture(setup: &str, plot: &str) -> String {
    let folder = Folder::new();
    folder.run(format!("{setup}\n{plot}.save('plot.svg')")).printed();
    read(folder.path("plot.svg"))
}

fn attribute<'a>(element: &'a str, name: &str) -> Option<&'a str> {
    element.split_once(&format!(" {name}=\""))?.1.split('"').next()
}

/// Each text as it reads, with its element.
fn texts(svg: &str) -> Vec<(&str, &str)> {
    let elements = svg.lines().filter(|line| line.starts_with("<text"));
    elements.filter_map(|line| Some((attribute(line, "aria-label").or(line.split(['>', '<']).nth(2))?, line))).collect()
}

/// The colour of the sample that stands before a label of the legend.
fn colour_of<'a>(svg: &'a str, label: &str) -> &'a str {
    let before = &svg[..svg.find(&format!(">{label}</text>")).expect(label)];
    let paints = before.lines().rev().skip(1).flat_map(|line| [attribute(line, "stroke"), attribute(line, "fill")]);
    paints.flatten().find(|paint| *paint != "none").unwrap()
}

const JETS: &str = "
plain = Jet(name='plain')
quasar = Jet(name='quasar')
quasar.add_EC_component(['EC_BLR', 'EC_DT'])
both = FitModel(jet=plain)
both.add_component(quasar)
data = ObsData.example('pks1510')
data.group_data(bin_width=0.3)";

#[test]
fn a_process_keeps_its_colour_in_every_plot() {
    let wanted = colour_of(&picture(JETS, "plain.plot_model()"), "SSC").to_owned();
    for (plot, label) in [
        ("quasar.plot_model()", "SSC"),
        ("quasar.plot_model(comp='SSC')", "SSC"),
        ("both.plot_model(detail=True)", "plain: SSC"),
        ("both.plot_model(detail=True)", "quasar: SSC"),
        ("quasar.plot_model(plot_obj=plain.plot_model())", "quasar: SSC"),
    ] {
        assert_eq!(colour_of(&picture(JETS, plot), label), wanted, "{plot}");
    }
    // The two jets had the colours of Sync and SSC, and give them up.
    let mixed = picture(JETS, "Jet(name='third').plot_model(plot_obj=both.plot_model())");
    let colours = ["plain", "quasar", "third", "Sync", "SSC"].map(|label| colour_of(&mixed, label));
    assert!(colours[4] == wanted && BTreeSet::from(colours).len() == 5, "{colours:?}");
}

#[test]
fn data_share_no_colour_with_a_curve_and_no_label_with_each_other() {
    let svg = picture(JETS, "quasar.plot_model(sed_data=data).style(y_unit='erg/cm2/s')");
    let legend: Vec<&str> = texts(&svg).into_iter().map(|text| text.0).skip_while(|text| *text != "quasar").collect();
    let (curves, sets) = legend.split_at(legend.iter().position(|label| *label == "Metsahovi").unwrap());
    assert!(curves.len() >= 3 && sets.len() >= 7 && BTreeSet::from_iter(sets).len() == sets.len(), "{legend:?}");
    assert!(sets.iter().all(|set| curves.iter().all(|curve| colour_of(&svg, curve) != colour_of(&svg, set))));
}

#[test]
fn residuals_cover_only_the_fitted_range() {
    let setup = "
line = LogLinear()
data = ObsData(nu=logspace(10, 19, 10), nuFnu=1e-11, err=1e-12)
best = line.fit(data, 5e12, 5e17, silent=True)";
    // The ten points and their sample in the legend are discs too.
    let residuals = |plot: &str| picture(setup, plot).matches("<circle").count() - 11;
    assert_eq!(residuals("best.plot()"), 5);
    assert_eq!(residuals("line.plot_model(sed_data=data)"), 5);
    assert_eq!(residuals("line.plot_model(sed_data=data, fit_range=[5e10, 1e30])"), 9);
    assert_eq!(residuals("LogLinear().plot_model(sed_data=data)"), 10);
}

#[test]
fn at_the_width_of_a_column_text_is_legible_and_on_the_page() {
    for legend in ["below", "right", "best"] {
        let svg =
            picture(JETS, &format!("quasar.plot_model(sed_data=data).style(figsize=(3.5, 3.5), legend='{legend}')"));
        assert!(svg.starts_with(r#"<svg width="336" height="336""#));
        for (text, element) in texts(&svg) {
            let [x, y, size] =
                ["x", "y", "font-size"].map(|name| attribute(element, name).unwrap().parse::<f64>().unwrap());
            assert!(0.75 * size >= 6.0 && (0.0..336.0).contains(&x) && (0.0..336.0).contains(&y), "{legend}: {text}");
        }
    }
}

#[test]
fn each_choice_of_style_shows() {
    let styles = [
        "style()",
        "style(fontsize=7)",
        "style(legend=False)",
        "style(legend='upper left')",
        "style(legend='lower right')",
        "style(legend_columns=1)",
        "style(top_axis=False)",
        "style(xlabel='a')",
        "style(ylabel='a')",
        "style(x_unit='keV')",
        "style(y_unit='Jy')",
        "restyle('Sync', color='#123')",
        "restyle('Sync', line_style=':')",
        "restyle('Sync', lw=3)",
        "restyle('Sync', label='a')",
        "restyle('data', marker='*')",
        "restyle('data', ms=9)",
        "restyle('data', filled=False)",
        "remove_series('Sync')",
    ];
    let folder = Folder::new();
    let save = |(index, style)| format!("plain.plot_model(sed_data=data).{style}.save('{index}.svg')\n");
    let saves: String = styles.iter().enumerate().map(save).collect();
    let data = "data = ObsData(nu=[1e12, 1e14], nuFnu=1e-14, err=1e-15)";
    folder.run(format!("plain = Jet()\n{data}\n{saves}")).printed();
    let pictures: BTreeSet<String> =
        (0..styles.len()).map(|index| read(folder.path(&format!("{index}.svg")))).collect();
    assert_eq!(pictures.len(), styles.len());
}

fn column_figure() -> Figure {
    let mut figure = Jet::new("jet", Distribution::Plc).plot(Frame::Observer).unwrap();
    figure.set_size(3.5, Some(2.5)).unwrap();
    figure
}

#[test]
fn a_png_has_its_size_and_resolution() {
    let mut figure = column_figure();
    figure.set_dpi(100.0).unwrap();
    let png = figure.to_png().unwrap();
    let reader = png::Decoder::new(std::io::Cursor::new(png)).read_info().unwrap();
    assert_eq!((reader.info().size(), reader.info().pixel_dims.unwrap().xppu), ((350, 250), 3937));
}

#[test]
fn a_pdf_is_one_vector_page_with_the_glyphs_of_its_text() {
    let pdf = column_figure().to_pdf().unwrap();
    let find = |text: &str, from: usize| {
        from + pdf[from..].windows(text.len()).position(|own| own == text.as_bytes()).unwrap()
    };
    let text = String::from_utf8_lossy(&pdf);
    assert!(text.starts_with("%PDF-1.5") && text.contains("/MediaBox [0 0 252 180]") && !text.contains("/Image"));
    let start = find("stream\n", find("/Length1", 0)) + 7;
    let font = miniz_oxide::inflate::decompress_to_vec_zlib(&pdf[start..find("\nendstream", start)]).unwrap();
    let font = ttf_parser::Face::parse(&font, 0).unwrap();
    // The map to Unicode has a line such as <0007> <03BD> for each glyph.
    let code = text.lines().find_map(|line| line.strip_suffix("> <03BD>")?.strip_prefix('<')).unwrap();
    let whole = ttf_parser::Face::parse(dejavu::sans::regular(), 0).unwrap();
    let nu = font.glyph_bounding_box(ttf_parser::GlyphId(u16::from_str_radix(code, 16).unwrap()));
    assert!(nu == whole.glyph_bounding_box(whole.glyph_index('ν').unwrap()) && font.number_of_glyphs() < 60);
}

#[test]
fn states_side_by_side_share_their_axes_and_one_legend() {
    let setup = "
low = LogLinear(name='low')
high = LogLinear(name='high')
parts = [(low, ObsData(nu=[1e10, 1e12, 1e14], nuFnu=1e-12, err=1e-13)), (high, ObsData(nu=[1e10, 1e12, 1e14], nuFnu=1e-10, err=1e-11))]
best = fit_jointly(parts, shared='alpha', silent=True)";
    let svg = picture(setup, "best.plot(side_by_side=True)");
    let count = |wanted: &str| texts(&svg).iter().filter(|text| text.0 == wanted).count();
    assert_eq!(
        ["low", "high", "ν (Hz)", "νFν (erg cm⁻² s⁻¹)", "best fit", "10⁻¹²", "10⁻¹⁰"].map(count),
        [1, 1, 2, 1, 1, 1, 1]
    );
    let together = picture(setup, "best.plot()");
    assert_ne!(colour_of(&together, "low"), colour_of(&together, "low data"));
}
