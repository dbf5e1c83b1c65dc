//! Files of every format: whole, gzipped, cut short, and built to be huge.

use crate::support::{Folder, in_repository, read};
use jetscript::{ErrorKind, ObsData, Table};
use rayon::prelude::*;
use serde::Deserialize;
use std::io::Write;

#[derive(Deserialize)]
struct Layout {
    file: String,
    options: String,
    detections: usize,
    limits: usize,
    /// ν, νFν and the two errors.
    points: Vec<[Option<f64>; 4]>,
}

fn layouts() -> Vec<Layout> {
    serde_json::from_str(&read(in_repository("tests/data/layouts.json"))).unwrap()
}

fn sample(name: &str) -> Vec<u8> {
    std::fs::read(in_repository("tests/data/layouts").join(name)).unwrap()
}

fn gzipped(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

fn zipped(members: &[(&str, &str)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    for (name, content) in members {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(content.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn ods(rows: &str) -> Vec<u8> {
    let content = format!(
        "<office:document-content><table:table table:name=\"a\">{rows}</table:table></office:document-content>"
    );
    let mime = "application/vnd.oasis.opendocument.spreadsheet";
    zipped(&[("mimetype", mime), ("META-INF/manifest.xml", "<manifest/>"), ("content.xml", &content)])
}

fn table_of(content: impl AsRef<[u8]>) -> jetscript::Result<Table> {
    let folder = Folder::new();
    folder.write("table", content);
    Table::read(folder.path("table"), None)
}

/// A FITS file with one extension, whose cards are `key=value` between blanks.
fn fits(cards: &str, data: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    for header in ["SIMPLE=T BITPIX=8 NAXIS=0", &format!("BITPIX=8 NAXIS=2 {cards}")] {
        for (key, value) in header.split_whitespace().map(|card| card.split_once('=').unwrap()) {
            bytes.extend(format!("{key:8}= {value:70}").bytes());
        }
        bytes.extend(b"END");
        bytes.resize(bytes.len().next_multiple_of(2880), b' ');
    }
    [&bytes, data].concat()
}

#[test]
fn each_layout_gives_its_points_also_when_gzipped() {
    layouts().par_iter().for_each(|layout| {
        for content in [sample(&layout.file), gzipped(&sample(&layout.file))] {
            let folder = Folder::new();
            folder.write("points", content);
            let printed =
                folder.run(format!("print(to_json(ObsData.from_file('points', {}).table))", layout.options)).printed();
            let table: serde_json::Value = serde_json::from_str(&printed).unwrap();
            let flags = table["UL"].as_array().unwrap();
            let limits = flags.iter().filter(|flag| **flag == true).count();
            assert_eq!((flags.len() - limits, limits), (layout.detections, layout.limits), "{}", layout.file);
            for point in &layout.points {
                let is_row = |row: usize| {
                    let got = ["nu", "nuFnu", "err_lo", "err_hi"].map(|name| table[name][row].as_f64().unwrap());
                    got.iter().zip(point).all(|(got, want)| want.is_none_or(|want| (got / want - 1.0).abs() < 1e-5))
                };
                assert!((0..flags.len()).any(is_row), "{} lacks {point:?}", layout.file);
            }
        }
    });
}

#[test]
fn a_format_that_marks_its_end_is_refused_wherever_it_is_cut() {
    let files = [
        sample("vizier_photometry.vot"),
        sample("workbook.xlsx"),
        gzipped(&sample("firmamento_sed.csv")),
        sample("gammapy_dnde.fits")[..6045].to_vec(),
        sample("latex_table.tex")[..308].to_vec(),
    ];
    for content in files {
        let folder = Folder::new();
        for end in (1..content.len() - 2).step_by(content.len() / 97) {
            folder.write("cut", &content[..end]);
            assert!(ObsData::from_file(folder.path("cut")).is_err(), "{:?}", String::from_utf8_lossy(&content[..end]));
        }
    }
}

#[test]
fn a_few_bytes_cannot_stand_for_a_huge_table() {
    let cell = r#"<table:table-cell office:value-type="float" office:value="1" table:number-columns-repeated="4000"/>"#;
    let many_rows = ods(&format!(r#"<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>"#));
    let pointers: Vec<u8> =
        (0..1000).flat_map(|_| [100_000_u32.to_be_bytes(), [0; 4]]).flatten().chain([0; 100_000]).collect();
    let shared_heap = fits("XTENSION='BINTABLE' NAXIS1=8 NAXIS2=1000 PCOUNT=100000 TFIELDS=1 TFORM1='PB'", &pointers);
    let nested = [
        format!("<VOTABLE>{}", "<RESOURCE>".repeat(100_000)),
        format!("# %ECSV 1.0\n# ---\n# a: {}", "[".repeat(200)),
        format!("\\begin{{tabular}}{}", "{".repeat(100_000)),
    ];
    let packed = [gzipped(&vec![b' '; 33 << 20]), many_rows, shared_heap, ods(&"<a>".repeat(1000))];
    for content in packed.into_iter().chain(nested.map(String::into_bytes)) {
        assert_eq!(table_of(content).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn fits_values_are_scaled_and_their_nulls_are_missing() {
    let cards = "XTENSION='BINTABLE' NAXIS1=4 NAXIS2=2 TFIELDS=2 TTYPE1='a' TFORM1='I' TZERO1=32768 TTYPE2='b' TFORM2='I' TSCAL2=0.5 TNULL2=-1";
    let table = table_of(fits(cards, &[0x7f, 0xff, 0, 3, 0x80, 0, 0xff, 0xff])).unwrap();
    assert_eq!(table.column("a").unwrap().to_vec(), [65535.0, 0.0]);
    assert!(table.column("b").is_err() && table.to_string().contains("1.5"));
    let cards = "XTENSION='TABLE' NAXIS1=12 NAXIS2=1 TFIELDS=2 TTYPE1='a' TBCOL1=1 TFORM1='D7.1' TTYPE2='b' TBCOL2=8 TFORM2='F5.2'";
    let table = table_of(fits(cards, b"2.5D+03 1234")).unwrap();
    assert_eq!([table.column("a").unwrap()[0], table.column("b").unwrap()[0]], [2500.0, 12.34]);
}

#[test]
fn an_ods_sheet_repeats_its_cells() {
    let name = |name: &str| format!(r#"<table:table-cell office:value-type="string" office:string-value="{name}"/>"#);
    let twice = r#"<table:table-cell office:value-type="float" office:value="2.5" table:number-columns-repeated="2"/>"#;
    let empty = r#"<table:table-row table:number-rows-repeated="1048000"><table:table-cell table:number-columns-repeated="16000"/></table:table-row>"#;
    let rows = format!(
        r#"<table:table-row>{}{}</table:table-row><table:table-row table:number-rows-repeated="3">{twice}</table:table-row>{empty}"#,
        name("a"),
        name("b")
    );
    assert_eq!(table_of(ods(&rows)).unwrap().column("b").unwrap().to_vec(), [2.5; 3]);
}

#[test]
fn an_xspec_table_model_gives_the_optical_depth() {
    let floats = |values: &[f32]| values.iter().flat_map(|value| value.to_be_bytes()).collect::<Vec<u8>>();
    let bins = "XTENSION='BINTABLE' EXTNAME='ENERGIES' NAXIS1=8 NAXIS2=2 TFIELDS=2 TTYPE1='ENERG_LO' TFORM1='E' TTYPE2='ENERG_HI' TFORM2='E'";
    let spectra = "XTENSION='BINTABLE' EXTNAME='SPECTRA' NAXIS1=12 NAXIS2=1 TFIELDS=2 TTYPE1='PARAMVAL' TFORM1='E' TTYPE2='INTPSPEC' TFORM2='2E'";
    let mut file = fits(bins, &floats(&[5e8, 2e9, 2e9, 8e9]));
    file.resize(3 * 2880, 0);
    file.extend(&fits(spectra, &floats(&[0.2, (-1_f32).exp(), (-3_f32).exp()]))[2880..]);
    let folder = Folder::new();
    folder.write("ebl.fits.gz", gzipped(&file));
    folder
        .run("assert(allclose(EBL.from_file('ebl.fits.gz', z=0.2).tau(to_hz([1, 4], 'TeV')), [1, 3]), 'depths')")
        .printed();
}

#[test]
fn an_ipac_table_that_ends_inside_a_number_is_refused() {
    let folder = Folder::new();
    let text = "|    nu|  nuFnu|\n|double| double|\n   1e14   1e-12 \n   1e15   2e-12 \n   1e16   3e-12 \n";
    folder.write("whole.tbl", text);
    folder.write("cut.tbl", &text[..text.len() - 3]);
    assert_eq!(Table::read(folder.path("whole.tbl"), None).unwrap().column("nuFnu").unwrap()[2], 3e-12);
    assert!(Table::read(folder.path("cut.tbl"), None).unwrap_err().to_string().contains("cut short"));
}
