//! Messages in and out, each direction on a thread of its own.
//!
//! `lsp-server` supplies the messages and writes them. Its reader gives up at the first malformed one, where the
//! protocol asks for an error reply, so the reading is done here.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use lsp_server::{ErrorCode, Message, RequestId};
use serde_json::{Value, json};

/// How many messages are read ahead. A client that sends faster than that waits.
const READ_AHEAD: usize = 32;

pub enum Incoming {
    Message(Message),
    /// With the id to answer under, which may be null.
    Malformed {
        id: Value,
        code: ErrorCode,
        why: String,
    },
}

pub enum Next {
    Ready(Incoming),
    Idle,
    Closed,
}

pub struct Inbox {
    receiver: Receiver<Incoming>,
    ahead: VecDeque<Incoming>,
}

pub struct Outbox {
    /// It never blocks, so a client that is not reading yet cannot deadlock with the server.
    sender: Sender<Outgoing>,
    writer: JoinHandle<io::Result<()>>,
}

enum Outgoing {
    Message(Message),
    /// An error whose id `lsp-server` cannot hold.
    Raw(Value),
}

pub fn open() -> (Inbox, Outbox) {
    let (incoming, receiver) = mpsc::sync_channel(READ_AHEAD);
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(next) = read(&mut input)
            && incoming.send(next).is_ok()
        {}
    });
    let (sender, outgoing) = mpsc::channel();
    let writer = thread::spawn(move || outgoing.into_iter().try_for_each(write));
    (Inbox { receiver, ahead: VecDeque::new() }, Outbox { sender, writer })
}

impl Inbox {
    /// Without `patience`, it waits for as long as it takes.
    pub fn next(&mut self, patience: Option<Duration>) -> Next {
        if let Some(next) = self.ahead.pop_front() {
            return Next::Ready(next);
        }
        match self.receiver.recv_timeout(patience.unwrap_or(Duration::MAX)) {
            Ok(next) => Next::Ready(next),
            Err(RecvTimeoutError::Timeout) => Next::Idle,
            Err(RecvTimeoutError::Disconnected) => Next::Closed,
        }
    }

    /// Whether a message that is waiting cancels this request.
    pub fn cancels(&mut self, id: &RequestId) -> bool {
        self.ahead.extend(self.receiver.try_iter().take(READ_AHEAD.saturating_sub(self.ahead.len())));
        let id = json!(id);
        self.ahead.iter().any(|next| {
            matches!(next, Incoming::Message(Message::Notification(it)) if it.method == "$/cancelRequest" && it.params["id"] == id)
        })
    }
}

impl Outbox {
    pub fn send(&self, message: impl Into<Message>) {
        let _client_has_gone = self.sender.send(Outgoing::Message(message.into()));
    }

    pub fn refuse(&self, id: Value, code: ErrorCode, why: &str) {
        let reply = json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": why}});
        let _client_has_gone = self.sender.send(Outgoing::Raw(reply));
    }

    /// Waits until all has been written.
    pub fn close(self) {
        drop(self.sender);
        let _client_has_gone = self.writer.join();
    }
}

fn write(outgoing: Outgoing) -> io::Result<()> {
    let mut output = io::stdout().lock();
    match outgoing {
        Outgoing::Message(message) => message.write(&mut output),
        Outgoing::Raw(reply) => {
            let body = reply.to_string();
            write!(output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| output.flush())
        }
    }
}

/// `None` at the end of the input.
fn read(input: &mut impl BufRead) -> Option<Incoming> {
    let (mut length, mut has_headers) = (None, false);
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // After a broken message, its remains come before the next header.
        match line.rsplit_once("content-length:") {
            Some((_, digits)) => length = digits.trim().parse::<u64>().ok(),
            None if line.trim().is_empty() && has_headers => break,
            None => {}
        }
        has_headers |= !line.trim().is_empty();
    }
    let Some(length) = length else {
        let why = "the header has no valid Content-Length".into();
        return Some(Incoming::Malformed { id: Value::Null, code: ErrorCode::ParseError, why });
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&count| count as u64 == length)?;
    mend_lone_surrogates(&mut body);
    Some(match serde_json::from_slice(&body) {
        Ok(value) => classify(value),
        Err(error) => {
            Incoming::Malformed { id: Value::Null, code: ErrorCode::ParseError, why: error.to_string() }
        }
    })
}

fn classify(value: Value) -> Incoming {
    let (id, is_object) = (value.get("id").cloned(), value.is_object());
    let is_answer =
        value.get("method").is_none() && (value.get("result").is_some() || value.get("error").is_some());
    match (serde_json::from_value(value), &id) {
        // Whatever has an id wants an answer, so it is no notification.
        (Ok(Message::Notification(_)), Some(_)) => {}
        (Ok(message), _) if is_object => return Incoming::Message(message),
        // Answering an answer could go on for ever.
        _ if is_answer => return Incoming::Message(lsp_server::Response::new_ok(0.into(), ()).into()),
        _ => {}
    }
    let id = id.filter(|id| id.is_number() || id.is_string()).unwrap_or_default();
    Incoming::Malformed {
        id,
        code: ErrorCode::InvalidRequest,
        why: "this is no request or notification".into(),
    }
}

/// An editor's text may hold half a surrogate pair, which Rust's cannot. U+FFFD is as long in UTF-16, so all
/// positions still hold.
fn mend_lone_surrogates(json: &mut [u8]) {
    const ESCAPE: usize = r"\uD800".len();
    let unit_at = |json: &[u8], at: usize| {
        let digits = json.get(at..at + ESCAPE)?.strip_prefix(br"\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while let Some(skipped) = json.get(at..).and_then(|rest| rest.iter().position(|&byte| byte == b'\\')) {
        at += skipped;
        at += match (unit_at(json, at), unit_at(json, at + ESCAPE)) {
            (Some(0xD800..=0xDBFF), Some(0xDC00..=0xDFFF)) => 2 * ESCAPE,
            (Some(0xD800..=0xDFFF), _) => {
                json[at..at + ESCAPE].copy_from_slice(br"\uFFFD");
                ESCAPE
            }
            _ => r"\\".len(),
        };
    }
}
