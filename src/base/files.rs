//! The only place that opens users' files: bounded reads, decoding, and atomic writes.

mod writing;

use super::error::{Error, ErrorKind, Result};
use super::limits::Limit;
use super::observer::note;
use super::text::{one_line, shortened};
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
pub(crate) use writing::write_with;

/// A path as messages show it.
pub(crate) fn shown(path: &Path) -> String {
    one_line(&shortened(&path.to_string_lossy(), 300))
}

/// The file name's ending, in lower case.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn io_error(verb: &str, path: &Path, error: &io::Error) -> Error {
    // tempfile appends the temporary file's name, which means nothing to the user.
    let reason = error.to_string();
    let reason = reason.split(" (os error").next().unwrap_or_default().to_lowercase();
    let remedy = match error.kind() {
        io::ErrorKind::NotFound => "check the name, and that the folder exists",
        io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded => "free some space; any earlier file is unchanged",
        _ => "check the path and its permissions",
    };
    Error::new(ErrorKind::Io, format!("cannot {verb} {}: {reason}", shown(path))).with_remedy(remedy)
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(ErrorKind::Io, error.to_string())
    }
}

/// `path` with a leading `~` replaced by the home folder, as a shell would.
fn expanded(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}

pub(crate) fn open(path: &Path) -> Result<File> {
    File::open(expanded(path)).map_err(|error| io_error("read", path, &error))
}

/// All of `source`, unless it passes `limit`.
pub(crate) fn read_bounded(source: impl Read, path: &Path, limit: Limit) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limit.most as u64 + 1).read_to_end(&mut bytes).map_err(|error| io_error("read", path, &error))?;
    limit.check(bytes.len()).map_err(|error| error.within(shown(path)))?;
    Ok(bytes)
}

/// The text of a file in any common encoding, with `\n` line ends.
pub(crate) fn read_text(path: &Path, limit: Limit) -> Result<String> {
    decode(&read_bounded(open(path)?, path, limit)?).map_err(|error| error.within(shown(path)))
}

fn refuse_binary(bytes: &[u8]) -> Result<()> {
    let (what, remedy) = match bytes {
        [0x80, 2..=5, ..] => ("a Python pickle", "convert a saved jetset model with tools/export_from_jetset.py"),
        [b'P', b'K', 3, 4, ..] => (
            "a zip archive, such as a spreadsheet or a chain",
            "read a table with Table.read, and a chain with McmcSampler.load",
        ),
        [0xd0, 0xcf, 0x11, 0xe0, ..] => ("an Excel workbook of the old kind", "save it as xlsx or CSV"),
        [0x1f, 0x8b, ..] => ("compressed with gzip", "unpack it first"),
        _ if bytes.starts_with(b"SIMPLE  =") => ("a FITS file", "read it with Table.read or ObsData.from_file"),
        _ => return Ok(()),
    };
    Err(Error::format(format!("this is {what}, not text")).with_remedy(remedy))
}

/// Text from bytes. A byte-order mark decides; without one, zero bytes reveal UTF-16.
pub(crate) fn decode(bytes: &[u8]) -> Result<String> {
    use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
    refuse_binary(bytes)?;
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        (None, [1..=127, 0, _, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, 0, _, ..]) => UTF_16BE,
        (None, _) if std::str::from_utf8(bytes).is_ok() => UTF_8,
        (None, _) => WINDOWS_1252,
    };
    let text = encoding.decode(bytes).0;
    // DOS editors end a file with Ctrl-Z, and fixed-size exports pad it with zeros.
    let text = text.trim_end_matches(['\u{1a}', '\0']).trim_start_matches('\u{feff}');
    if text.contains('\0') {
        return Err(Error::format("this is binary data or UTF-32, not text").with_remedy("save it as UTF-8 text"));
    }
    if encoding == WINDOWS_1252 {
        note("the file is not UTF-8, so it is read as Windows-1252; this affects only accented letters and signs");
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// Why writing stopped: the disk, or the work that was producing the content.
pub(crate) enum WriteFailure {
    Disk(io::Error),
    Content(Error),
}

impl From<io::Error> for WriteFailure {
    fn from(error: io::Error) -> Self {
        Self::Disk(error)
    }
}

impl From<Error> for WriteFailure {
    fn from(error: Error) -> Self {
        Self::Content(error)
    }
}

pub(crate) fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    write_with(path, |file| Ok(file.write_all(content.as_ref())?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    #[test]
    fn a_failed_write_leaves_the_earlier_file_and_no_litter() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("model.json");
        write(&path, "earlier").unwrap();
        let failure = write_with(&path, |file| {
            file.write_all(&[b'x'; 100_000])?;
            Err(io::Error::from(io::ErrorKind::StorageFull).into())
        });
        assert!(failure.unwrap_err().to_string().contains("free some space"));
        assert_eq!(fs::read_to_string(&path).unwrap(), "earlier");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn encodings_and_line_ends_give_the_same_text() {
        let little: Vec<u8> = "ab ν\r\nc".encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = "\u{feff}ab ν\rc".encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [&little[..], &big, "\u{feff}ab ν\nc\u{1a}".as_bytes()] {
            assert_eq!(decode(bytes).unwrap(), "ab ν\nc");
        }
        assert_eq!(decode(b"\xb5m").unwrap(), "µm");
    }
}
