//! Grades several files at a time, and hands their results on in the order of the files.
//!
//! While a runaway holds up the order, the other cores go on. Their results wait in a temporary file, so
//! that memory does not grow with the size of the class.

use std::collections::BTreeMap;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;

use indicatif::ProgressBar;
use tempfile::SpooledTempFile;
use tvm::Error;

use super::files::Found;
use super::verdict::Graded;
use crate::input::usage;

/// Up to this size, a temporary file stays in memory.
pub const SPOOLED_BYTES: usize = 256 << 10;

pub fn in_order(
    files: Vec<Found>,
    jobs: usize,
    grade: impl Fn(&Found) -> io::Result<Graded> + Send + Sync + 'static,
    progress: &ProgressBar,
    mut take: impl FnMut(Graded) -> Result<(), Error>,
) -> Result<(), Error> {
    let (count, (sender, receiver)) = (files.len(), mpsc::sync_channel(0));
    let shared = Arc::new((files, grade, AtomicUsize::new(0)));
    for job in 0..jobs.min(count) {
        let (shared, sender) = (shared.clone(), sender.clone());
        let started = thread::Builder::new().spawn(move || {
            let (files, grade, started) = &*shared;
            loop {
                let index = started.fetch_add(1, Ordering::Relaxed);
                if files.get(index).is_none_or(|file| sender.send((index, grade(file))).is_err()) {
                    return;
                }
            }
        });
        match started {
            Err(error) if job == 0 => return Err(usage(format!("cannot start a thread: {error}"))),
            Err(_) => break,
            Ok(_) => {}
        }
    }
    drop(sender);

    let (mut waiting, mut next) = (Waiting::new(), 0);
    for (index, graded) in receiver {
        let graded = graded.map_err(|error| usage(format!("cannot start a process: {error}")))?;
        progress.inc(1);
        let mut ready = if index == next {
            Some(graded)
        } else {
            waiting.put(index, &graded).map(|()| None).map_err(no_room)?
        };
        while let Some(graded) = ready {
            take(graded)?;
            next += 1;
            ready = waiting.take(next).map_err(no_room)?;
        }
    }
    assert_eq!(next, count, "a grading thread has panicked");
    Ok(())
}

pub fn no_room(error: io::Error) -> Error {
    usage(format!("cannot keep results in a temporary file: {error}"))
}

struct Waiting {
    file: SpooledTempFile,
    /// The offset and the size of each result.
    places: BTreeMap<usize, (u64, usize)>,
    end: u64,
}

impl Waiting {
    fn new() -> Self {
        Self { file: SpooledTempFile::new(SPOOLED_BYTES), places: BTreeMap::new(), end: 0 }
    }

    fn put(&mut self, index: usize, graded: &Graded) -> io::Result<()> {
        let bytes = serde_json::to_vec(graded)?;
        let start = if self.places.is_empty() { 0 } else { self.end };
        self.file.seek(SeekFrom::Start(start))?;
        self.file.write_all(&bytes)?;
        self.places.insert(index, (start, bytes.len()));
        self.end = start + bytes.len() as u64;
        Ok(())
    }

    fn take(&mut self, index: usize) -> io::Result<Option<Graded>> {
        let Some((start, size)) = self.places.remove(&index) else { return Ok(None) };
        let mut bytes = vec![0; size];
        self.file.seek(SeekFrom::Start(start))?;
        self.file.read_exact(&mut bytes)?;
        Ok(Some(serde_json::from_slice(&bytes)?))
    }
}
