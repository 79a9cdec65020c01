//! The terminal's own state, which the line editor changes and a signal must not leave changed.

/// Whether the line editor can draw on the terminal. One in Emacs, say, understands no escape sequences.
pub fn can_draw() -> bool {
    use std::io::IsTerminal;
    let name = std::env::var("TERM").unwrap_or_default().to_lowercase();
    std::io::stdout().is_terminal() && !["dumb", "cons25", "emacs"].contains(&name.as_str())
}

#[cfg(unix)]
static FIRST_MODE: std::sync::OnceLock<rustix::termios::Termios> = std::sync::OnceLock::new();

/// Notes the mode for [`restore`].
pub fn remember() {
    #[cfg(unix)]
    if let Ok(mode) = rustix::termios::tcgetattr(std::io::stdin()) {
        FIRST_MODE.get_or_init(|| mode);
    }
}

/// Turns echo and line mode back on, and the marking of pastes off.
pub fn restore() {
    #[cfg(unix)]
    if let Some(mode) = FIRST_MODE.get() {
        use rustix::termios::{OptionalActions, tcsetattr};
        let _nobody_to_tell = tcsetattr(std::io::stdin(), OptionalActions::Now, mode);
        let _nobody_to_tell = rustix::io::write(std::io::stdout(), b"\x1b[?2004l\n");
    }
}
