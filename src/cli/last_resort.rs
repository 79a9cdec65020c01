//! The limits that the library cannot enforce: refused memory, and a time-out inside one long operation.
//! Each saves what the program has printed, and exits.

use std::process::exit;
use std::thread;
use std::time::Duration;

use crate::json::{LIMIT_REACHED, Limit, Status};
use crate::report;
use crate::threads::{finally, spawn};

/// The machine's own time-out comes with a call trace, so it gets this long to come first.
pub const GRACE: Duration = Duration::from_millis(300);

pub const REFUSED_MEMORY: &str =
    "limit reached: out of memory: the system refused more, below the limit of --max-memory";

pub fn out_of_memory() -> ! {
    if report::claim_ending() {
        report::fail_abruptly(Limit::Memory, REFUSED_MEMORY);
    }
    exit(Status::Limit as i32)
}

/// Deep recursion in the compiler maps more stack, and `stacker` panics if the system refuses that.
pub fn catch_refused_stacks() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| match panic.location() {
        Some(place) if place.file().contains("stacker") => out_of_memory(),
        _ => usual(panic),
    }));
}

pub fn out_of_time(timeout: Duration) -> String {
    format!("{LIMIT_REACHED}out of time: the limit is {} s (--timeout)", timeout.as_secs_f64())
}

/// Without its thread, the machine still looks at the clock itself.
pub fn watch_the_clock(timeout: Duration) {
    let message = out_of_time(timeout);
    spawn(move || {
        thread::sleep(timeout.saturating_add(GRACE));
        if !report::claim_ending() {
            return;
        }
        let last_words = || report::fail_abruptly(Limit::Time, &message);
        if report::answers_in_json() {
            // Half an object is of no use, so this waits for any reader.
            last_words();
            exit(Status::Limit as i32);
        }
        finally(last_words, || exit(Status::Limit as i32));
    });
}
