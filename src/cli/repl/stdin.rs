//! Standard input that can say whether a line is waiting, and that Ctrl-C or a time-out can stop waiting for.

use std::io::{self, BufRead, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Reads of this size pass by the standard library's own buffer, where a poll would not see what is left.
const CHUNK: usize = 64 << 10;
/// How soon a wait notices Ctrl-C.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

pub struct Stdin {
    buffer: Vec<u8>,
    /// How much of the buffer has been consumed.
    taken: usize,
    interrupt: Arc<AtomicBool>,
    /// When a wait is to fail.
    pub deadline: Option<Instant>,
}

impl Stdin {
    pub fn new(interrupt: Arc<AtomicBool>) -> Self {
        Self { buffer: Vec::new(), taken: 0, interrupt, deadline: None }
    }

    /// Whether Ctrl-C has been pressed since this was last asked.
    pub fn take_interrupt(&self) -> bool {
        self.interrupt.swap(false, Ordering::Relaxed)
    }

    pub fn is_past_deadline(&self) -> bool {
        self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// As much of the next line as can be had without waiting. It is not consumed.
    pub fn waiting_line(&mut self) -> Option<String> {
        while !self.unread().contains(&b'\n')
            && self.unread().len() < CHUNK
            && is_ready(Duration::ZERO) == Some(true)
        {
            if self.read_more().ok()? == 0 {
                break;
            }
        }
        let line = self.unread().split(|&byte| byte == b'\n').next().filter(|_| !self.unread().is_empty())?;
        Some(String::from_utf8_lossy(line).into_owned())
    }

    /// Adds text that the line editor has read, as if it were still to be read from here.
    pub fn supply(&mut self, text: &str) {
        self.buffer.extend_from_slice(text.as_bytes());
    }

    /// What the buffer holds of the next line, with its break if it is whole.
    pub fn take_buffered_line(&mut self) -> String {
        let line = self.unread().split_inclusive(|&byte| byte == b'\n').next().unwrap_or_default();
        let (text, length) = (String::from_utf8_lossy(line).into_owned(), line.len());
        self.consume(length);
        text
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.taken..]
    }

    fn read_more(&mut self) -> io::Result<usize> {
        self.buffer.drain(..std::mem::take(&mut self.taken));
        let length = self.buffer.len();
        self.buffer.resize(length + CHUNK, 0);
        let read = io::stdin().read(&mut self.buffer[length..]);
        self.buffer.truncate(length + read.as_ref().map_or(0, |&count| count));
        read
    }
}

impl Read for Stdin {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(target)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Stdin {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.unread().is_empty() {
            while is_ready(POLL_INTERVAL) == Some(false) {
                if self.interrupt.load(Ordering::Relaxed) || self.is_past_deadline() {
                    return Err(io::Error::other("the wait was cut short"));
                }
            }
            self.read_more()?;
        }
        Ok(self.unread())
    }

    fn consume(&mut self, count: usize) {
        self.taken += count;
    }
}

/// Whether a read would return at once, after waiting for at most `patience`; `None` if there is no telling.
#[cfg(unix)]
fn is_ready(patience: Duration) -> Option<bool> {
    use rustix::event::{PollFd, PollFlags, poll};
    let stdin = io::stdin();
    let mut watched = [PollFd::new(&stdin, PollFlags::IN)];
    match poll(&mut watched, Some(&patience.try_into().ok()?)) {
        // macOS cannot poll `/dev/tty`.
        Ok(_) if watched[0].revents().contains(PollFlags::NVAL) => None,
        Ok(ready) => Some(ready > 0),
        Err(rustix::io::Errno::INTR) => Some(false),
        Err(_) => None,
    }
}

#[cfg(not(unix))]
fn is_ready(_: Duration) -> Option<bool> {
    None
}
