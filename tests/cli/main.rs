//! The command line, through the real binary.

mod chapters;
mod commands;
mod docs;
mod grading;
mod input;
mod json;
mod limits;
mod lsp;
mod repl;
#[cfg(target_os = "linux")]
mod resident;
#[cfg(unix)]
mod saving;
#[cfg(unix)]
mod signals;
#[cfg(target_os = "linux")]
mod terminal;

use std::fs;
use std::io::Write;
use std::process::{Command, Stdio};

const TVM: &str = env!("CARGO_BIN_EXE_tvm");

/// An empty folder to run tvm in.
struct Folder(tempfile::TempDir);

#[derive(Debug, PartialEq)]
struct Done {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    /// `line` is quoted as in a shell.
    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(TVM);
        command.args(shlex::split(line).unwrap()).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn tvm(&self, line: &str) -> Done {
        self.fed(line, "")
    }

    fn fed(&self, line: &str, input: &str) -> Done {
        let mut child = self.command(line).spawn().unwrap();
        let _may_go_unread = child.stdin.take().unwrap().write_all(input.as_bytes());
        child.wait_with_output().unwrap().into()
    }
}

fn tvm(line: &str) -> Done {
    Folder::new().tvm(line)
}

impl From<std::process::Output> for Done {
    fn from(output: std::process::Output) -> Self {
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Self { status: output.status.code().expect("no signal"), stdout, stderr }
    }
}

impl Done {
    #[track_caller]
    fn prints(&self, expected: &str) {
        assert_eq!((self.status, &*self.stdout, &*self.stderr), (0, expected, ""));
    }

    #[track_caller]
    fn fails(&self, status: i32, words: &str) -> &Self {
        assert!(
            self.status == status && self.stderr.contains(words),
            "expected {status} and {words:?}: {self:#?}"
        );
        self
    }
}
