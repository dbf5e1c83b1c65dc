//! The sliders that are open, and the messages of clients to them.

use super::messages::{content, message};
use super::sliders::Sliders;
use super::widgets::TARGET;
use crate::display::explorer::Explorer;
use jupyter_protocol::JupyterMessage;
use serde_json::{Map, Value, json};

/// No client says when an output is cleared, so beyond this many the oldest are closed.
const MOST_OPEN: usize = 24;

#[derive(Default)]
pub(super) struct Comms {
    /// Each with the last request that concerned it.
    open: Vec<(Sliders, JupyterMessage)>,
}

/// The comm to which `request` gives a new value, if it does.
fn moved_comm(request: &JupyterMessage) -> Option<String> {
    let asked = (request.message_type() == "comm_msg").then(|| content(request))?;
    let is_move = asked["data"]["method"] == "update" && asked["data"]["state"]["value"].is_number();
    asked["comm_id"].as_str().filter(|_| is_move).map(str::to_owned)
}

impl Comms {
    /// Opens the sliders that a cell has asked for. The latest of each other model follow what the cell did to it.
    pub fn after_cell(&mut self, explorers: Vec<Explorer>, request: &JupyterMessage) -> Vec<JupyterMessage> {
        let mut out = Vec::new();
        let mut models: Vec<_> = explorers.iter().map(|explorer| explorer.model().clone()).collect();
        for (sliders, _) in self.open.iter_mut().rev() {
            if !models.contains(sliders.explorer.model()) {
                models.push(sliders.explorer.model().clone());
                sliders.follow_model();
                out.extend(sliders.widgets.messages(request));
            }
        }
        for (index, explorer) in explorers.into_iter().enumerate() {
            let name: String = request.header.msg_id.chars().filter(char::is_ascii_alphanumeric).collect();
            match Sliders::open(explorer, format!("{name}x{index}")) {
                Ok(mut sliders) => {
                    out.extend(sliders.first_messages(request));
                    self.open.push((sliders, request.clone()));
                }
                Err(error) => {
                    let text =
                        format!("the sliders cannot be shown: {}\n", crate::base::text::inert(&error.to_string()));
                    out.push(message("stream", json!({"name": "stderr", "text": text}), request));
                }
            }
        }
        for (mut oldest, _) in self.open.drain(..self.open.len().saturating_sub(MOST_OPEN)) {
            oldest.widgets.close();
            out.extend(oldest.widgets.messages(request));
        }
        out
    }

    /// The content of a `comm_info_reply`.
    pub fn info(&self, asked: &Value) -> Value {
        let is_wanted = asked["target_name"].as_str().is_none_or(|target| target == TARGET);
        let ids = self.open.iter().filter(|_| is_wanted).flat_map(|(sliders, _)| sliders.widgets.ids());
        json!({"status": "ok", "comms": ids.map(|id| (id, json!({"target_name": TARGET}))).collect::<Map<_, _>>()})
    }

    /// Answers a `comm_msg` or a `comm_close`. A move is not drawn if the `next` request is another of these sliders.
    pub fn receive(&mut self, request: &JupyterMessage, next: Option<&JupyterMessage>) -> Vec<JupyterMessage> {
        let asked = content(request);
        let id = asked["comm_id"].as_str().unwrap_or_default();
        let find = |(place, (sliders, _)): (usize, &(Sliders, _))| Some((place, sliders.widgets.index_of(id)?));
        let Some((place, widget)) = self.open.iter().enumerate().find_map(find) else { return Vec::new() };
        let (sliders, last) = &mut self.open[place];
        let data = &asked["data"];
        let next_moved = next.and_then(moved_comm).and_then(|id| sliders.widgets.index_of(&id));
        match data["method"].as_str() {
            _ if request.message_type() == "comm_close" && sliders.is_root(widget) => {
                sliders.widgets.close();
                return self.open.remove(place).0.widgets.messages(request);
            }
            Some("request_state") => sliders.widgets.send_state(widget),
            Some("update") => sliders.receive_value(widget, &data["state"]["value"], next_moved == Some(widget)),
            Some("custom") if data["content"]["event"] == "click" => sliders.click(widget),
            _ => {}
        }
        if next_moved.is_none() && matches!(data["method"].as_str(), Some("update" | "custom")) {
            sliders.redraw();
            last.clone_from(request);
        }
        sliders.widgets.messages(request)
    }

    pub fn are_at_rest(&self) -> bool {
        self.open.iter().all(|(sliders, _)| sliders.is_at_rest())
    }

    pub fn rest(&mut self) -> Vec<JupyterMessage> {
        let moved = self.open.iter_mut().filter(|(sliders, _)| !sliders.is_at_rest());
        moved.flat_map(|(sliders, last)| sliders.rest(last)).collect()
    }
}
