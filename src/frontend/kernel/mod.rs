//! The Jupyter kernel. This file owns the sockets; `worker` answers requests on a thread of its own,
//! so that heartbeats and interrupts are served while a cell runs. Nor do they wait for its output to be sent.

mod comms;
mod history;
mod install;
mod messages;
mod publisher;
mod sliders;
mod widgets;
mod worker;

use crate::base::error::{Error, ErrorKind, Result};
use crate::base::files::{read_text, shown};
use crate::base::limits::FILE;
use crate::base::observer::Interrupt;
use crate::script::session::Session;
pub(super) use install::install;
use jupyter_protocol::{ConnectionInfo, IoPubWelcome, JupyterMessage};
use jupyter_zmq_client::{self as sockets, Connection};
use messages::{Outgoing, kernel_info, message, receive};
use publisher::Publisher;
use serde_json::json;
use std::path::Path;
use std::time::Duration;
use tokio::sync::mpsc;
use zeromq::{RepSocket, RouterRecvHalf, RouterSendHalf, SocketRecv, SocketSend};

/// Outputs that may wait to be sent. Past this, a cell that prints without end has to wait.
const QUEUE_LENGTH: usize = 4096;
/// Text printed within this time goes out as one message.
const GATHERING: Duration = Duration::from_millis(20);

fn socket_error(error: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Io, format!("the kernel's sockets failed: {error}"))
        .with_remedy("check that the connection file's ports are free")
}

/// A message with a wrong signature or shape is dropped, and a client that has gone is forgotten.
fn logged<T>(outcome: std::result::Result<T, impl std::fmt::Display>) -> Option<T> {
    outcome
        .map_err(|error| {
            eprintln!("jetscript kernel: a message was dropped: {}", crate::base::text::quoted(&error.to_string()))
        })
        .ok()
}

/// The reply to a request on the control channel, or to a shutdown on any.
fn control_reply(request: &JupyterMessage, stop: &Interrupt) -> Option<JupyterMessage> {
    let (kind, content) = match request.message_type() {
        "kernel_info_request" => ("kernel_info_reply", kernel_info()),
        "interrupt_request" => ("interrupt_reply", json!({"status": "ok"})),
        "shutdown_request" => {
            ("shutdown_reply", json!({"status": "ok", "restart": messages::content(request)["restart"] == true}))
        }
        _ => return None,
    };
    if kind != "kernel_info_reply" {
        stop.raise();
    }
    Some(message(kind, content, request))
}

#[cfg(unix)]
fn parent() -> u32 {
    std::os::unix::process::parent_id()
}

#[cfg(not(unix))]
fn parent() -> u32 {
    0
}

/// Ends when the Jupyter that started the kernel has died, as the kernel would otherwise run for ever.
async fn watch_launcher() {
    let launcher = std::env::var_os("JPY_PARENT_PID").map(|_| parent());
    while launcher.is_none_or(|launcher| launcher == parent()) {
        tokio::time::sleep(Duration::from_secs(2)).await;
    }
}

async fn echo(mut heartbeat: RepSocket) {
    loop {
        if let Some(ping) = logged(heartbeat.recv().await) {
            logged(heartbeat.send(ping).await);
        }
    }
}

/// Answers what must not wait for a cell or its output.
struct Controller {
    stop: Interrupt,
    /// To iopub. If that is far behind, a status is dropped.
    statuses: mpsc::Sender<JupyterMessage>,
}

impl Controller {
    async fn answer(&self, request: &JupyterMessage, channel: &mut Connection<RouterSendHalf>) {
        if let Some(reply) = control_reply(request, &self.stop) {
            self.statuses.try_send(messages::status("busy", request)).ok();
            logged(channel.send(reply).await);
            self.statuses.try_send(messages::status("idle", request)).ok();
        }
    }

    /// Ends with a shutdown.
    async fn serve(&self, mut replies: Connection<RouterSendHalf>, mut requests: Connection<RouterRecvHalf>) {
        loop {
            let Some(request) = logged(receive(&mut requests).await) else { continue };
            self.answer(&request, &mut replies).await;
            if request.message_type() == "shutdown_request" {
                return tokio::time::sleep(GATHERING).await;
            }
        }
    }

    /// Hands the shell's requests to the worker. Ends with a shutdown, which older clients send there.
    async fn relay(
        &self,
        mut replies: Connection<RouterSendHalf>,
        mut requests: Connection<RouterRecvHalf>,
        worker: std::sync::mpsc::Sender<JupyterMessage>,
    ) -> Result<()> {
        loop {
            let Some(request) = logged(receive(&mut requests).await) else { continue };
            if request.message_type() == "shutdown_request" {
                self.answer(&request, &mut replies).await;
                tokio::time::sleep(GATHERING).await;
                return Ok(());
            }
            worker.send(request).map_err(socket_error)?;
        }
    }
}

/// Sends the worker's outputs and replies in their order, the controller's statuses, and a welcome to each subscriber.
async fn send_out(
    mut iopub: Connection<Publisher>,
    mut shell: Connection<RouterSendHalf>,
    mut outgoing: mpsc::Receiver<Outgoing>,
    mut statuses: mpsc::Receiver<JupyterMessage>,
) {
    let mut batch = Vec::new();
    loop {
        tokio::select! {
            Some(topic) = iopub.socket.next_subscription() => {
                let welcome = IoPubWelcome::new(String::from_utf8_lossy(&topic).into_owned());
                logged(iopub.send(JupyterMessage::new(welcome, None)).await);
            }
            Some(status) = statuses.recv() => drop(logged(iopub.send(status).await)),
            1.. = outgoing.recv_many(&mut batch, QUEUE_LENGTH) => {
                let is_printing = matches!(batch.last(), Some(Outgoing::Stream { .. }));
                for item in messages::gathered(batch.drain(..)) {
                    logged(match item {
                        Outgoing::Reply(reply) => shell.send(reply).await,
                        other => iopub.send(other.into_message()).await,
                    });
                }
                if is_printing {
                    tokio::time::sleep(GATHERING).await;
                }
            }
            else => return,
        }
    }
}

/// Another socket that signs as `model` does.
fn signing_like<Socket>(model: &Connection<RouterSendHalf>, socket: Socket) -> Connection<Socket> {
    Connection { socket, mac: model.mac.clone(), session_id: model.session_id.clone() }
}

async fn listen(connection: &ConnectionInfo) -> Result<()> {
    let id = format!("jetscript-{}", std::process::id());
    let shell = sockets::create_kernel_shell_connection(connection, &id).await.map_err(socket_error)?;
    let control = sockets::create_kernel_control_connection(connection, &id).await.map_err(socket_error)?;
    let publisher = Publisher::bind(connection).await.map_err(socket_error)?;
    let heartbeat = sockets::create_kernel_heartbeat_connection(connection).await.map_err(socket_error)?;
    let _stdin = sockets::create_kernel_stdin_connection(connection, &id).await.map_err(socket_error)?;
    let (shell_replies, shell_requests) = shell.split();
    let (control_replies, control_requests) = control.split();
    let shutdown_replies = signing_like(&shell_replies, shell_replies.socket.clone());
    let iopub = signing_like(&shell_replies, publisher);

    let session = Session::new();
    let (requests, queue) = std::sync::mpsc::channel();
    let (outbox, outgoing) = mpsc::channel(QUEUE_LENGTH);
    let (statuses, queued_statuses) = mpsc::channel(QUEUE_LENGTH);
    let controller = Controller { stop: session.interrupt(), statuses };
    let on_signal = session.interrupt();
    // Some clients send a signal although the kernel's description asks for a message.
    ctrlc::set_handler(move || on_signal.raise()).ok();
    std::thread::Builder::new()
        .stack_size(64 << 20)
        .spawn(move || worker::Worker::new(session, outbox).serve(&queue))?;
    tokio::spawn(echo(heartbeat.socket));
    tokio::select! {
        () = controller.serve(control_replies, control_requests) => Ok(()),
        ended = controller.relay(shutdown_replies, shell_requests, requests) => ended,
        () = send_out(iopub, shell_replies, outgoing, queued_statuses) => Ok(()),
        () = watch_launcher() => Ok(()),
    }
}

/// Serves clients on the address and ports of a connection file, until one asks for a shutdown.
pub(super) fn serve(connection_file: &Path) -> Result<()> {
    let unusable = |reason: String| {
        Error::format(format!("{} is not a usable connection file: {reason}", shown(connection_file)))
            .with_remedy("let Jupyter start the kernel")
    };
    let connection: ConnectionInfo =
        serde_json::from_str(&read_text(connection_file, FILE)?).map_err(|error| unusable(error.to_string()))?;
    if !connection.key.is_empty() && connection.signature_scheme != "hmac-sha256" {
        return Err(unusable("only hmac-sha256 signatures are supported".to_owned()));
    }
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(listen(&connection))
}
