//! Standard output, and the output that is kept back for a JSON answer.
//!
//! Both are statics, so that a last resort can save them from any thread. Nothing allocates while it
//! holds their locks, since a refused allocation would then find them locked.

use std::collections::LinkedList;
use std::fmt;
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::sync::{Mutex, MutexGuard, OnceLock};

use tvm::{Error, ErrorKind};

use crate::threads::lock;

const CHUNK: usize = 32 << 10;

static BUFFER: OnceLock<Mutex<BufWriter<Stdout>>> = OnceLock::new();
static KEPT: Mutex<LinkedList<Vec<u8>>> = Mutex::new(LinkedList::new());

/// Standard output: a line at a time on a terminal, and in large blocks elsewhere.
pub struct Output;

impl Output {
    pub fn lock(&self) -> MutexGuard<'static, BufWriter<Stdout>> {
        let capacity = || if io::stdout().is_terminal() { 0 } else { CHUNK };
        lock(BUFFER.get_or_init(|| Mutex::new(BufWriter::with_capacity(capacity(), io::stdout()))))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.lock().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        BUFFER.get().map_or(Ok(()), |buffer| lock(buffer).flush())
    }
}

pub fn print(text: impl fmt::Display) -> Result<(), Error> {
    write!(Output, "{text}").map_err(failed)
}

/// Writes to standard error, after all that has been printed. If that fails, there is nobody to tell.
pub fn tell(text: impl fmt::Display) {
    let _reported_at_the_end = Output.flush();
    let _unheard = writeln!(io::stderr(), "{text}");
}

/// For a process that is about to die.
pub fn rescue() {
    let _nobody_to_tell = Output.flush();
}

pub fn failed(error: io::Error) -> Error {
    let kind =
        if error.kind() == io::ErrorKind::BrokenPipe { ErrorKind::OutputClosed } else { ErrorKind::Usage };
    Error::new(kind, format!("cannot write to standard output: {error}"))
}

/// Output that stays in memory. It displays with U+FFFD for whatever is not UTF-8.
pub struct Kept;

impl Write for Kept {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(chunk) = lock(&KEPT).back_mut() {
            // A full chunk still takes the rest of a character, so that each decodes on its own.
            let fitting = match CHUNK.checked_sub(chunk.len()) {
                Some(room @ 1..) => room.min(bytes.len()),
                _ => bytes
                    .iter()
                    .take(chunk.capacity() - chunk.len())
                    .take_while(|&&byte| byte >> 6 == 0b10)
                    .count(),
            };
            if fitting > 0 || bytes.is_empty() {
                chunk.extend_from_slice(&bytes[..fitting]);
                return Ok(fitting);
            }
        }
        let mut fresh = LinkedList::from([Vec::with_capacity(CHUNK + 3)]);
        lock(&KEPT).append(&mut fresh);
        self.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl fmt::Display for Kept {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        lock(&KEPT).iter().flat_map(|chunk| chunk.utf8_chunks()).try_for_each(|part| {
            formatter.write_str(part.valid())?;
            formatter.write_str(if part.invalid().is_empty() { "" } else { "\u{FFFD}" })
        })
    }
}
