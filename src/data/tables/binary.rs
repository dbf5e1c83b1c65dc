//! The big-endian values that FITS and VOTable store, as the text of cells.

use super::raw_table::Kind;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Primitive {
    Logical,
    Bit,
    Character,
    /// UCS-2.
    WideCharacter,
    Byte,
    /// A signed integer of this many bytes.
    Integer(usize),
    Single,
    Double,
}

impl Primitive {
    /// The bytes that `count` values take.
    pub fn size(self, count: usize) -> Option<usize> {
        match self {
            Self::Bit => Some(count.div_ceil(8)),
            Self::Logical | Self::Character | Self::Byte => Some(count),
            Self::WideCharacter => count.checked_mul(2),
            Self::Integer(bytes) => count.checked_mul(bytes),
            Self::Single => count.checked_mul(4),
            Self::Double => count.checked_mul(8),
        }
    }

    pub fn kind(self, is_single: bool) -> Kind {
        match self {
            Self::Character | Self::WideCharacter => Kind::Text,
            _ if !is_single => Kind::Array,
            Self::Logical | Self::Bit => Kind::Flag,
            Self::Byte | Self::Integer(_) => Kind::Integer,
            Self::Single | Self::Double => Kind::Real,
        }
    }

    /// The values in `bytes`, which hold exactly `count`. Characters make one value, and a missing one is empty.
    pub fn values(self, bytes: &[u8], count: usize) -> Vec<String> {
        let flag = |is_set: bool| if is_set { "True" } else { "False" }.to_owned();
        let text = |whole: &str| vec![whole.split('\0').next().unwrap_or_default().trim_end().to_owned()];
        let logical = |byte: &u8| match byte {
            b'T' | b't' | b'1' => flag(true),
            b'F' | b'f' | b'0' => flag(false),
            _ => String::new(),
        };
        let integer =
            |bytes: &[u8]| bytes[1..].iter().fold(i64::from(bytes[0] as i8), |sum, byte| sum << 8 | i64::from(*byte));
        match self {
            Self::Character => text(&String::from_utf8_lossy(bytes)),
            Self::WideCharacter => text(&encoding_rs::UTF_16BE.decode_without_bom_handling(bytes).0),
            Self::Logical => bytes.iter().map(logical).collect(),
            // astropy writes a lone bit as 0x08, where the standard has 0x80.
            Self::Bit if count == 1 => vec![flag(bytes[0] != 0)],
            Self::Bit => (0..count).map(|bit| flag(bytes[bit / 8] >> (7 - bit % 8) & 1 == 1)).collect(),
            Self::Byte => bytes.iter().map(u8::to_string).collect(),
            Self::Integer(size) => bytes.chunks_exact(size).map(|bytes| integer(bytes).to_string()).collect(),
            Self::Single => {
                bytes.as_chunks().0.iter().map(|bytes| format!("{:?}", f32::from_be_bytes(*bytes))).collect()
            }
            Self::Double => {
                bytes.as_chunks().0.iter().map(|bytes| format!("{:?}", f64::from_be_bytes(*bytes))).collect()
            }
        }
    }
}

/// The values as one cell of a column of this kind.
pub(super) fn cell(mut values: Vec<String>, kind: Kind) -> String {
    if kind != Kind::Array {
        return values.pop().unwrap_or_default();
    }
    let values: Vec<&str> = values.iter().map(|value| if value.is_empty() { "null" } else { value }).collect();
    format!("[{}]", values.join(","))
}
