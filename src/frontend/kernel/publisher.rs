//! The iopub socket: ZeroMQ's XPUB, in version 3.0 of its wire format without encryption (rfc.zeromq.org/spec/23).
//!
//! The `zeromq` crate's XPUB waits for each subscriber in turn, so one that does not read silences the kernel for all.
//! Its PUB does not tell of subscriptions, which Jupyter's welcome needs. Here each subscriber has its own backlog.

use jupyter_protocol::{ConnectionInfo, Transport};
use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::sync::{mpsc, watch};
use zeromq::{SocketSend, ZmqMessage, ZmqResult};

/// With more bytes than this unsent, output waits for a subscriber, so that a slow one loses nothing.
const SHORT_BACKLOG: usize = 1 << 20;
/// After this wait, output goes on without the subscriber until it has caught up.
const PATIENCE: Duration = Duration::from_secs(2);
/// With more bytes than this unsent, a subscriber misses messages.
const LONGEST_BACKLOG: usize = 64 << 20;
/// Subscribers send only their handshake and their topics.
const LONGEST_FRAME: u64 = 1 << 16;
const MOST_TOPICS: usize = 256;

/// The flags of a frame.
const MORE: u8 = 1;
const LONG: u8 = 2;
const COMMAND: u8 = 4;

/// The way to one connection.
struct Link {
    queue: mpsc::UnboundedSender<Arc<[u8]>>,
    /// The bytes in the queue.
    backlog: watch::Sender<usize>,
}

struct Subscriber {
    link: Arc<Link>,
    topics: Vec<Vec<u8>>,
    is_stalled: bool,
}

/// A connection's wish to get the messages that start with `topic`, or to get them no longer.
struct Wish {
    link: Arc<Link>,
    topic: Vec<u8>,
    is_wanted: bool,
}

pub(super) struct Publisher {
    subscribers: Vec<Subscriber>,
    wishes: mpsc::Receiver<Wish>,
}

fn append_frame(wire: &mut Vec<u8>, flags: u8, body: &[u8]) {
    if let Ok(length) = u8::try_from(body.len()) {
        wire.extend([flags, length]);
    } else {
        wire.push(flags | LONG);
        wire.extend((body.len() as u64).to_be_bytes());
    }
    wire.extend(body);
}

async fn read_frame(reader: &mut (impl AsyncRead + Unpin)) -> io::Result<(u8, Vec<u8>)> {
    let flags = reader.read_u8().await?;
    let length = if flags & LONG == 0 { reader.read_u8().await?.into() } else { reader.read_u64().await? };
    if length > LONGEST_FRAME {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let mut body = vec![0; length as usize];
    reader.read_exact(&mut body).await?;
    Ok((flags, body))
}

async fn shake_hands(stream: &mut (impl AsyncRead + AsyncWrite + Unpin)) -> io::Result<()> {
    let mut ours = b"\xff\0\0\0\0\0\0\0\0\x7f\x03\0NULL".to_vec();
    ours.resize(64, 0);
    stream.write_all(&ours).await?;
    let mut theirs = [0; 64];
    stream.read_exact(&mut theirs).await?;
    // The signature, the major version and the mechanism.
    if theirs[0] != ours[0] || theirs[10] < ours[10] || theirs[12..32] != ours[12..32] {
        return Err(io::ErrorKind::InvalidData.into());
    }
    let mut ready = Vec::new();
    append_frame(&mut ready, COMMAND, b"\x05READY\x0bSocket-Type\0\0\0\x04XPUB");
    stream.write_all(&ready).await
}

/// Serves one connection until it fails or closes.
async fn converse(mut stream: impl AsyncRead + AsyncWrite + Unpin, wishes: mpsc::Sender<Wish>) -> io::Result<()> {
    shake_hands(&mut stream).await?;
    let (mut reader, mut writer) = tokio::io::split(stream);
    let (queue, mut queued) = mpsc::unbounded_channel();
    let link = Arc::new(Link { queue, backlog: watch::Sender::new(0) });
    let listen = async {
        loop {
            let (flags, body) = read_frame(&mut reader).await?;
            if let (0, [kind @ (0 | 1), topic @ ..]) = (flags & !LONG, &body[..]) {
                wishes.send(Wish { link: Arc::clone(&link), topic: topic.to_vec(), is_wanted: *kind == 1 }).await.ok();
            }
        }
    };
    let speak = async {
        while let Some(wire) = queued.recv().await {
            writer.write_all(&wire).await?;
            link.backlog.send_modify(|bytes| *bytes -= wire.len());
        }
        Ok(())
    };
    tokio::select! {
        ended = listen => ended,
        ended = speak => ended,
    }
}

/// Serves every connection that `accept` gives.
async fn admit<Stream>(accept: impl AsyncFn() -> io::Result<Stream>, wishes: mpsc::Sender<Wish>)
where
    Stream: AsyncRead + AsyncWrite + Unpin + Send + 'static,
{
    loop {
        match accept().await {
            Ok(stream) => drop(tokio::spawn(converse(stream, wishes.clone()))),
            // The process may be out of descriptors for a while.
            Err(_) => tokio::time::sleep(PATIENCE).await,
        }
    }
}

impl Subscriber {
    async fn offer(&mut self, wire: &Arc<[u8]>) {
        let mut backlog = self.link.backlog.subscribe();
        self.is_stalled &= *backlog.borrow() > SHORT_BACKLOG;
        if !self.is_stalled {
            let caught_up = backlog.wait_for(|bytes| *bytes <= SHORT_BACKLOG);
            self.is_stalled = tokio::time::timeout(PATIENCE, caught_up).await.is_err();
        }
        if *backlog.borrow() <= LONGEST_BACKLOG {
            self.link.backlog.send_modify(|bytes| *bytes += wire.len());
            self.link.queue.send(Arc::clone(wire)).ok();
        }
    }
}

impl Publisher {
    pub async fn bind(connection: &ConnectionInfo) -> io::Result<Self> {
        let (sender, wishes) = mpsc::channel(MOST_TOPICS);
        let url = connection.iopub_url();
        let address = url.split_once("://").map_or(url.as_str(), |(_, address)| address);
        match connection.transport {
            Transport::TCP => {
                let listener = tokio::net::TcpListener::bind(address).await?;
                let accept = async move || {
                    let stream = listener.accept().await?.0;
                    stream.set_nodelay(true).map(|()| stream)
                };
                tokio::spawn(admit(accept, sender));
            }
            #[cfg(unix)]
            Transport::IPC => {
                let listener = tokio::net::UnixListener::bind(address)?;
                tokio::spawn(admit(async move || Ok(listener.accept().await?.0), sender));
            }
            #[cfg(not(unix))]
            Transport::IPC => return Err(io::ErrorKind::Unsupported.into()),
        }
        Ok(Self { subscribers: Vec::new(), wishes })
    }

    /// The topic of the next subscription, which is in force from now on.
    pub async fn next_subscription(&mut self) -> Option<Vec<u8>> {
        loop {
            let Wish { link, topic, is_wanted } = self.wishes.recv().await?;
            let known = self.subscribers.iter().position(|subscriber| Arc::ptr_eq(&subscriber.link, &link));
            let index = known.unwrap_or_else(|| {
                self.subscribers.push(Subscriber { link, topics: Vec::new(), is_stalled: false });
                self.subscribers.len() - 1
            });
            let topics = &mut self.subscribers[index].topics;
            topics.retain(|other| *other != topic);
            if is_wanted && topics.len() < MOST_TOPICS {
                topics.push(topic.clone());
                return Some(topic);
            }
        }
    }

    async fn publish(&mut self, message: ZmqMessage) -> ZmqResult<()> {
        let mut wire = Vec::new();
        for (index, part) in message.iter().enumerate() {
            append_frame(&mut wire, if index + 1 < message.len() { MORE } else { 0 }, part);
        }
        let wire = Arc::from(wire);
        self.subscribers.retain(|subscriber| !subscriber.link.queue.is_closed());
        for subscriber in &mut self.subscribers {
            if message.get(0).is_some_and(|first| subscriber.topics.iter().any(|topic| first.starts_with(topic))) {
                subscriber.offer(&wire).await;
            }
        }
        // All sockets share one thread.
        tokio::task::yield_now().await;
        Ok(())
    }
}

impl SocketSend for Publisher {
    fn send<'own, 'future>(
        &'own mut self,
        message: ZmqMessage,
    ) -> Pin<Box<dyn Future<Output = ZmqResult<()>> + Send + 'future>>
    where
        'own: 'future,
    {
        Box::pin(self.publish(message))
    }
}
