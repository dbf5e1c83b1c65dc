//! The content of Jupyter messages.

use crate::base::text::inert;
use crate::display::render::html::escaped;
use crate::frontend::progress::Frame;
use crate::script::context::Output;
use jupyter_protocol::{Header, JupyterMessage, JupyterMessageContent, UnknownMessage};
use jupyter_zmq_client::{Connection, RawMessage, RuntimeError};
use serde_json::{Map, Value, json};
use std::sync::Arc;
use zeromq::{RouterRecvHalf, SocketRecv};

/// What the worker hands to the sockets, in the order in which it must go out.
pub(super) enum Outgoing {
    Reply(JupyterMessage),
    Broadcast(JupyterMessage),
    Stream { name: &'static str, text: String, request: Arc<JupyterMessage> },
}

impl Outgoing {
    pub fn into_message(self) -> JupyterMessage {
        match self {
            Self::Reply(ready) | Self::Broadcast(ready) => ready,
            Self::Stream { name, text, request } => message("stream", json!({"name": name, "text": text}), &request),
        }
    }
}

/// The same items, with neighbouring pieces of one stream joined.
pub(super) fn gathered(items: impl Iterator<Item = Outgoing>) -> Vec<Outgoing> {
    let mut joined: Vec<Outgoing> = Vec::new();
    for item in items {
        match (joined.last_mut(), &item) {
            (Some(Outgoing::Stream { name, text, .. }), Outgoing::Stream { name: next_name, text: more, .. })
                if name == next_name =>
            {
                text.push_str(more)
            }
            _ => joined.push(item),
        }
    }
    joined
}

/// The next request, once its signature is checked. Its content stays plain JSON, as the typed ones insist on
/// fields that clients may leave out.
pub(super) async fn receive(
    channel: &mut Connection<RouterRecvHalf>,
) -> Result<JupyterMessage, Box<dyn std::error::Error>> {
    let parts = channel.socket.recv().await?;
    let raw = RawMessage::from_multipart(parts, &channel.mac).map_err(|error| match error {
        RuntimeError::VerifyError(_) => "wrong signature".to_owned(),
        other => other.to_string(),
    })?;
    let header: Header = serde_json::from_slice(&raw.jparts[0])?;
    let fields: Map<String, Value> = serde_json::from_slice(&raw.jparts[3])?;
    let content = UnknownMessage { msg_type: header.msg_type.clone(), content: Value::Object(fields) };
    let mut request = JupyterMessage::new(JupyterMessageContent::UnknownMessage(content), None);
    request.header = header;
    request.zmq_identities = raw.zmq_identities;
    Ok(request)
}

/// A message that answers `request`. Contents are plain JSON, as the typed ones write `null` where the schema forbids it.
pub(super) fn message(kind: &str, content: Value, request: &JupyterMessage) -> JupyterMessage {
    JupyterMessage::new(
        JupyterMessageContent::UnknownMessage(UnknownMessage { msg_type: kind.to_owned(), content }),
        Some(request),
    )
}

pub(super) fn content(request: &JupyterMessage) -> Value {
    serde_json::to_value(&request.content).unwrap_or_default()
}

pub(super) fn status(state: &str, request: &JupyterMessage) -> JupyterMessage {
    message("status", json!({"execution_state": state}), request)
}

pub(super) fn kernel_info() -> Value {
    let version = env!("CARGO_PKG_VERSION");
    json!({
        "status": "ok",
        "protocol_version": "5.3",
        "implementation": "jetscript",
        "implementation_version": version,
        // Cells look like Python: # comments, single quotes and keyword arguments.
        "language_info": {
            "name": "jetscript",
            "version": version,
            "mimetype": "text/x-python",
            "file_extension": ".rhai",
            "codemirror_mode": "python",
            "pygments_lexer": "python",
        },
        "banner": format!("jetscript {version}. help() gets you started."),
        "help_links": [],
    })
}

/// The `data` and `metadata` of a display.
pub(super) fn bundle(output: &Output) -> Value {
    let plain = |text: &str| json!({"data": {"text/plain": inert(text.trim_end())}, "metadata": {}});
    match output {
        Output::Text(text) | Output::Note(text) => plain(text),
        Output::Progress(progress) => plain(progress.label),
        Output::Table(table) => {
            json!({"data": {"text/html": table.to_html(), "text/plain": table.to_string()}, "metadata": {}})
        }
        Output::Figure { figure, .. } => match figure.to_inline_image() {
            Ok(image) => {
                json!({"data": {image.mime_type: image.content, "text/plain": "(a plot)"}, "metadata": {image.mime_type: {"width": image.width}}})
            }
            Err(error) => plain(&error.to_string()),
        },
    }
}

pub(super) fn progress_bundle(frame: &Frame, id: &str) -> Value {
    let html = format!(
        r#"<progress value="{:.3}" style="vertical-align:middle"></progress> {}"#,
        frame.share,
        escaped(&frame.caption)
    );
    json!({"data": {"text/html": html, "text/plain": frame.text()}, "metadata": {}, "transient": {"display_id": id}})
}
