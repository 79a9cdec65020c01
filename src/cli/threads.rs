//! The small threads that watch over a command, and what they share with it.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

/// How long last words may take, should nobody be reading them.
const PATIENCE: Duration = Duration::from_secs(2);

/// Says whether the system granted the thread.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> bool {
    thread::Builder::new().stack_size(256 << 10).spawn(work).is_ok()
}

/// Ends the process after its last words, or without them if they block.
pub fn finally(last_words: impl FnOnce(), end: impl Fn() + Copy + Send + 'static) {
    spawn(move || {
        thread::sleep(PATIENCE);
        end();
    });
    last_words();
    end();
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
