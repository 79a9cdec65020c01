//! Recovers the text that has arrived behind the line being edited, as the rest of a paste does.
//!
//! The line editor reads ahead and drops what is left, and cannot say whether there is any. So Enter does
//! not end the line at once. It makes the terminal's reads stop blocking, the keys that follow are gathered
//! here, and the editor returns as if at the end of its input as soon as they run out.

use std::sync::{Arc, Mutex};

use rustyline::{
    Cmd, ConditionalEventHandler, Event, EventContext, KeyCode, KeyEvent, Modifiers, Movement, RepeatCount,
};

use crate::threads::lock;

/// A line that Enter has ended, and what followed it.
#[derive(Default)]
pub struct Entered {
    pub line: String,
    pub following: String,
    /// Whether Ctrl-D followed too.
    pub has_ended: bool,
    is_after_return: bool,
}

/// Sees every key before the editor does.
#[derive(Clone, Default)]
pub struct Typeahead(Arc<Mutex<Option<Entered>>>);

impl Typeahead {
    /// What has been entered, if that is why the editor returned.
    pub fn take(&self) -> Option<Entered> {
        lock(&self.0).take()
    }
}

impl ConditionalEventHandler for Typeahead {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, context: &EventContext) -> Option<Cmd> {
        const RETURN: KeyEvent = KeyEvent(KeyCode::Enter, Modifiers::NONE);
        const LINE_FEED: KeyEvent = KeyEvent(KeyCode::Char('J'), Modifiers::CTRL);
        let (key, mut state) = (*event.get(0)?, lock(&self.0));
        let Some(entered) = &mut *state else {
            if !matches!(key, RETURN | LINE_FEED) || !stop_blocking() {
                return None;
            }
            *state = Some(Entered {
                line: context.line().into(),
                is_after_return: key == RETURN,
                ..Entered::default()
            });
            return Some(Cmd::Move(Movement::EndOfBuffer));
        };
        match key {
            LINE_FEED if entered.is_after_return => {}
            RETURN | LINE_FEED => entered.following.push('\n'),
            KeyEvent(KeyCode::Tab, _) => entered.following.push('\t'),
            KeyEvent(KeyCode::Char(typed), Modifiers::NONE) => entered.following.push(typed),
            KeyEvent(KeyCode::Char('D'), Modifiers::CTRL) => entered.has_ended = true,
            KeyEvent(KeyCode::Backspace, _) if !entered.following.ends_with('\n') => {
                _ = entered.following.pop()
            }
            _ => {}
        }
        entered.is_after_return = key == RETURN;
        Some(Cmd::Noop)
    }
}

/// Makes a read of the terminal return at once, even with nothing. The editor restores its mode on return.
#[cfg(unix)]
fn stop_blocking() -> bool {
    use rustix::termios::{OptionalActions, SpecialCodeIndex, tcgetattr, tcsetattr};
    let terminal = std::io::stdin();
    let changed = tcgetattr(&terminal).and_then(|mut mode| {
        mode.special_codes[SpecialCodeIndex::VMIN] = 0;
        mode.special_codes[SpecialCodeIndex::VTIME] = 0;
        tcsetattr(&terminal, OptionalActions::Now, &mode)
    });
    changed.is_ok()
}

#[cfg(not(unix))]
fn stop_blocking() -> bool {
    false
}
