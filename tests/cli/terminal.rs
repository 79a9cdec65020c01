//! The REPL, at the far end of a pseudo-terminal.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};

use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
use rustix::termios::{LocalModes, tcgetattr};

use crate::Folder;

struct Terminal {
    far_end: File,
    child: Child,
}

impl Terminal {
    fn start(folder: &Folder, language: &str, prepare: impl FnOnce(&mut Command)) -> Self {
        let far_end = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        grantpt(&far_end).and_then(|()| unlockpt(&far_end)).unwrap();
        let path = ptsname(&far_end, Vec::new()).unwrap().into_string().unwrap();
        let near_end = || File::options().read(true).write(true).open(&path).unwrap();
        let mut command = folder.command(&format!("repl --lang {language}"));
        command.env("HOME", folder.0.path()).env("TERM", "xterm");
        prepare(command.stdin(near_end()).stdout(near_end()).stderr(near_end()));
        let mut terminal = Self { far_end: far_end.into(), child: command.spawn().unwrap() };
        drop(command);
        terminal.wait_for(&format!("{language}> "));
        terminal
    }

    /// It fails if tvm ends, or shows nothing more for a minute.
    #[track_caller]
    fn wait_for(&mut self, text: &str) {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        let mut shown = Vec::new();
        while !shown.ends_with(text.as_bytes()) {
            let patience = Timespec { tv_sec: 60, tv_nsec: 0 };
            let is_ready = poll(&mut [PollFd::new(&self.far_end, PollFlags::IN)], Some(&patience)) == Ok(1);
            let mut byte = [0];
            let has_byte = is_ready && self.far_end.read_exact(&mut byte).is_ok();
            assert!(has_byte, "no {text:?} in {:?}", String::from_utf8_lossy(&shown));
            shown.extend(byte);
        }
    }

    /// Types the keys, and waits for each of the answers in turn.
    #[track_caller]
    fn press(&mut self, keys: &[u8], answers: &[&str]) {
        self.far_end.write_all(keys).unwrap();
        for answer in answers {
            self.wait_for(answer);
        }
    }

    fn signal(&self, name: &str) {
        let command = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
    }

    fn leave(mut self) {
        self.press(b"\x04", &[]);
        assert!(self.child.wait().unwrap().success());
    }
}

#[test]
fn a_paste_that_is_not_marked_keeps_its_lines_and_its_layout() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, "source", |_| {});
    let paste = b"const a = 1 < 2\r\t? 30\r    : 40;\rprompt(\"\")\rAda\ra + 1\r\x04";
    terminal.press(paste, &["a: number = 30", "\"Ada\": string", "31: number"]);
    assert!(terminal.child.wait().unwrap().success());
}

#[test]
fn a_byte_of_another_encoding_costs_only_its_entry() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, "tifae", |_| {});
    terminal.press(b"val n = 7\r", &["n: Number = 7", "tifae> "]);
    terminal.press(b"n /* \xB0", &["not UTF-8", "tifae> "]);
    terminal.press(b"n * 6\r", &["42: Number", "tifae> "]);
    terminal.leave();
}

#[test]
fn tab_indents_where_there_is_nothing_to_complete() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, "tifae", |_| {});
    terminal.press(b"val rate = 2\r", &["= 2\r\n", "tifae> "]);
    terminal.press(b"\t\t21 * ra\t\r", &["42: Number", "tifae> "]);
    terminal.leave();
}

#[test]
fn ctrl_c_abandons_an_entry_on_a_dumb_terminal() {
    let folder = Folder::new();
    let mut terminal = Terminal::start(&folder, "flang", |command| _ = command.env("TERM", "dumb"));
    terminal.press(b"let xs = (1,\r", &["...> "]);
    terminal.signal("INT");
    terminal.wait_for("flang> ");
    terminal.press(b"2 + 2\r", &["4: Integer", "flang> "]);
    terminal.leave();
}

#[test]
fn redirected_output_is_plain_and_the_typing_is_seen() {
    let folder = Folder::new();
    let transcript = folder.0.path().join("transcript.txt");
    let redirect = |command: &mut Command| _ = command.stdout(File::create(&transcript).unwrap());
    let mut terminal = Terminal::start(&folder, "tifae", redirect);
    terminal.press(b"6 * 7\r", &["6 * 7", "tifae> "]);
    terminal.leave();
    assert_eq!(fs::read_to_string(transcript).unwrap(), "42: Number\n");
}

#[test]
fn no_signal_leaves_the_terminal_raw() {
    for name in ["TERM", "USR1", "ALRM"] {
        let folder = Folder::new();
        let mut terminal = Terminal::start(&folder, "atfae", |_| {});
        let is_usual = |terminal: &Terminal| {
            tcgetattr(&terminal.far_end).unwrap().local_modes.contains(LocalModes::ICANON | LocalModes::ECHO)
        };
        assert!(!is_usual(&terminal));
        terminal.signal(name);
        assert!(terminal.child.wait().unwrap().signal().is_some() && is_usual(&terminal), "{name}");
    }
}

#[test]
fn history_outlives_a_damaged_line_and_an_entry_that_never_ends() {
    let folder = Folder::new().with(".tvm_history_source", b"#V2\n1\n\xFF\n2\n");
    let mut terminal = Terminal::start(&folder, "source", |_| {});
    let entry = "function spin(n) { return spin(n); } spin(display(6 * 7));";
    terminal.press(format!("{entry}\r").as_bytes(), &["42"]);
    terminal.child.kill().unwrap();
    terminal.child.wait().unwrap();
    let history = fs::read_to_string(folder.0.path().join(".tvm_history_source")).unwrap();
    assert_eq!(history, format!("#V2\n1\n2\n{entry}\n"));
}
