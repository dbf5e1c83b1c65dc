//! XML as a stream of tags and text, with bounded depth and no entities of its own.

use super::damaged;
use crate::base::error::Result;
use crate::base::limits::NESTING;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

pub(super) fn recognises(text: &str) -> bool {
    let start = text.trim_start();
    ["<?xml", "<VOTABLE", "<!--", "<!DOCTYPE", "<html"]
        .iter()
        .any(|mark| start.get(..mark.len()).is_some_and(|own| own.eq_ignore_ascii_case(mark)))
}

pub(super) struct Tag<'a>(BytesStart<'a>);

impl Tag<'_> {
    /// The value of the attribute with this name, whatever its namespace.
    pub fn get(&self, name: &str) -> Option<String> {
        let mut attributes = self.0.attributes();
        let found = attributes
            .with_checks(false)
            .map_while(|entry| entry.ok())
            .find(|entry| entry.key.local_name().as_ref() == name)?;
        found.normalized_value(XmlVersion::Explicit1_0).ok().map(|value| value.into_owned())
    }
}

pub(super) enum Node<'a> {
    /// A tag and its name without the namespace.
    Open(&'a str, Tag<'a>),
    /// The name of a tag, and the text since the last tag.
    Close(&'a str, &'a str),
}

/// Hands each tag of a document in this `format` to `visit`.
pub(super) fn walk(text: &str, format: &str, mut visit: impl FnMut(Node) -> Result<()>) -> Result<()> {
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut depth = 0_usize;
    let mut content = String::new();
    loop {
        match reader.read_event().map_err(|error| damaged(format, error))? {
            Event::Start(tag) => {
                depth = NESTING.check(depth + 1)?;
                content.clear();
                visit(Node::Open(tag.local_name().as_ref(), Tag(tag.borrow())))?;
            }
            Event::End(tag) => {
                depth = depth.saturating_sub(1);
                visit(Node::Close(tag.local_name().as_ref(), &content))?;
                content.clear();
            }
            Event::Text(text) => content.push_str(&text.xml10_content()),
            Event::CData(text) => content.push_str(&text.xml10_content()),
            Event::GeneralRef(entity) => {
                let written = format!("&{};", entity.xml10_content());
                content.push_str(&quick_xml::escape::unescape(&written).map_err(|error| damaged(format, error))?);
            }
            Event::Eof if depth > 0 => return Err(damaged(format, "it ends inside a tag")),
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}
