//! Ctrl-C and its kin. tvm tidies up and then dies of the signal, so that a shell loop stops too. A signal
//! that the parent has chosen to ignore, as `nohup` does, stays ignored.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use signal_hook::consts::SIGINT;

/// What Ctrl-C does.
pub enum CtrlC {
    Ends,
    Sets(Arc<AtomicBool>),
}

/// Runs `tidy_up` before a signal ends the process. Where that cannot be arranged, the signal just ends it.
pub fn before_dying(ctrl_c: CtrlC, tidy_up: fn()) {
    let mut fatal = Vec::new();
    // A command that outlives Ctrl-C is interactive, and has a terminal to restore whatever ends it.
    #[cfg(unix)]
    if matches!(ctrl_c, CtrlC::Sets(_)) {
        use signal_hook::consts::{SIGABRT, SIGALRM, SIGPROF, SIGQUIT, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU};
        let rare = [SIGABRT, SIGALRM, SIGPROF, SIGQUIT, SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU];
        fatal.extend(rare.into_iter().filter(|&signal| !is_ignored(signal)));
    }
    match ctrl_c {
        _ if is_ignored(SIGINT) => {}
        CtrlC::Ends => fatal.push(SIGINT),
        CtrlC::Sets(flag) => drop(signal_hook::flag::register(SIGINT, flag)),
    }
    watch(fatal, tidy_up);
}

#[cfg(unix)]
fn watch(mut fatal: Vec<c_int>, tidy_up: fn()) {
    use signal_hook::consts::{SIGHUP, SIGTERM};
    use signal_hook::iterator::Signals;

    use crate::threads::{finally, spawn};

    fatal.extend([SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal)));
    let Ok(mut signals) = Signals::new([0; 0]) else { return };
    let handle = signals.handle();
    let is_watched = spawn(move || {
        if let Some(signal) = signals.forever().next() {
            finally(tidy_up, move || drop(signal_hook::low_level::emulate_default_handler(signal)));
        }
    });
    for signal in fatal.into_iter().filter(|_| is_watched) {
        let _left_to_the_default = handle.add_signal(signal);
    }
}

#[cfg(unix)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`. With no new action, the call only fills in the present one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn watch(_: Vec<c_int>, _: fn()) {}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}
