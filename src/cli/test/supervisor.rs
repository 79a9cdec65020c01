//! Starts workers, hears them out, and sees to it that none outlives the command.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::Mutex;
use std::time::Duration;

use tvm::{Error, ErrorKind};

use super::protocol::{Attempt, Job};
use super::worker;
use crate::json::{Limit, Status};
use crate::last_resort::REFUSED_MEMORY;
use crate::threads::lock;

const RETRY_AFTER: Duration = Duration::from_millis(10);

/// By process id. It is `None` once the command is ending.
static WORKERS: Mutex<Option<BTreeMap<u32, Child>>> = Mutex::new(Some(BTreeMap::new()));

/// Ends every worker. A thread that then asks after one waits for the process to end, and so reports nothing.
pub fn stop_workers() {
    let mut workers = lock(&WORKERS);
    for child in workers.take().unwrap_or_default().into_values() {
        let _gone_either_way = end(child);
    }
}

fn with_workers<T>(work: impl FnOnce(&mut BTreeMap<u32, Child>) -> T) -> T {
    if let Some(workers) = &mut *lock(&WORKERS) {
        return work(workers);
    }
    loop {
        std::thread::park();
    }
}

fn end(mut child: Child) -> io::Result<ExitStatus> {
    child.kill()?;
    child.wait()
}

pub struct Worker {
    id: u32,
    /// Closing it ends the worker.
    _input: ChildStdin,
    answers: BufReader<ChildStdout>,
}

impl Worker {
    /// `files` are the bytes of the job's attachments.
    pub fn start(job: &Job, files: [&[u8]; 2]) -> io::Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        command.arg(worker::FLAG).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        // Ctrl-C then reaches this process alone, and no worker seems to crash of it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);

        let (id, pipes) = loop {
            let started = with_workers(|workers| match command.spawn() {
                Ok(mut child) => {
                    let started = (child.id(), child.stdin.take().zip(child.stdout.take()));
                    workers.insert(child.id(), child);
                    Ok(Some(started))
                }
                // The system may have room for it once another has ended.
                Err(_) if !workers.is_empty() => Ok(None),
                Err(error) => Err(error),
            })?;
            match started {
                Some(started) => break started,
                None => std::thread::sleep(RETRY_AFTER),
            }
        };
        let (mut input, answers) = pipes.expect("both were asked for");
        let line = serde_json::to_string(job)? + "\n";
        // If the worker has died already, its first answer says so.
        let _unheard = [line.as_bytes()].iter().chain(&files).try_for_each(|bytes| input.write_all(bytes));
        Ok(Self { id, _input: input, answers: BufReader::new(answers) })
    }

    /// Its next answer, or else how it died.
    pub fn next_run(&mut self) -> Attempt {
        let mut line = Vec::new();
        let _ends_the_line = self.answers.read_until(b'\n', &mut line);
        serde_json::from_slice(&line).unwrap_or_else(|_| match self.stop() {
            Some(status) if status.code() == Some(Status::Limit as i32) => {
                Attempt::cut_short(Limit::Memory, REFUSED_MEMORY)
            }
            status => {
                let how = status.map(|status| format!(" ({status})")).unwrap_or_default();
                let error =
                    Error::new(ErrorKind::Runtime, format!("the process that ran this has died{how}"));
                Attempt { has_crashed: true, fuel_used: None, ..Attempt::failed(&error) }
            }
        })
    }

    fn stop(&self) -> Option<ExitStatus> {
        // It is killed under the lock, so that no signal finds it neither listed nor dead.
        let mut child = with_workers(|workers| {
            let mut child = workers.remove(&self.id)?;
            let _dead_already = child.kill();
            Some(child)
        })?;
        child.wait().ok()
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.stop();
    }
}
