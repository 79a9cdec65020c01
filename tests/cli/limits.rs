//! Runs that are cut short, by a limit or from outside.

use std::io::{BufRead, BufReader};

use crate::{Done, Folder, tvm};

const SPIN: &str = "display(1); function spin(n) { return spin(n + 1); } 1 + spin(0);";

#[test]
fn each_limit_names_its_flag_and_keeps_the_output() {
    let deep = "display(1); function deep(n) { return 1 + deep(n); } deep(0);";
    for (flags, program) in [("--fuel 1000", SPIN), ("--timeout 0.2", SPIN), ("--max-memory 8M", deep)] {
        let done = Folder::new().with("p.js", program).tvm(&format!("run {flags} p.js"));
        assert_eq!(done.fails(5, flags.split_once(' ').unwrap().0).stdout, "1\n");
    }
}

#[test]
fn a_time_out_ends_even_a_read_that_blocks() {
    let folder = Folder::new().with("p.js", "display(1); prompt(\"\");");
    let mut child = folder.command("run --json --timeout 1 p.js").spawn().unwrap();
    let _open_and_silent = child.stdin.take();
    let answer = crate::json::object(&child.wait_with_output().unwrap().into(), 5);
    assert!(answer["status"] == "limit" && answer["output"] == "1\n", "{answer}");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::new().with("p.js", "function f(n) { return f(display(n) + 1); } f(0);");
    let mut child = folder.command("run p.js").spawn().unwrap();
    assert_eq!(BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap(), "0");
    let done = Done::from(child.wait_with_output().unwrap());
    assert_eq!((done.status, &*done.stderr), (141, ""));
}

#[test]
fn fuel_is_exact() {
    let countdown = |fuel| {
        tvm(&format!(
            "run -O0 --fuel {fuel} --lang tifae -e 'def f(n) = if (n == 0) 0 else f(n - 1); f(9999)'"
        ))
    };
    countdown(10_000).prints("0: Number\n");
    countdown(9_999).fails(5, "--fuel");
}

#[cfg(unix)]
mod unix {
    use std::io::Read;
    use std::process::{Child, Command};

    use super::*;

    /// Sends Ctrl-C once the program has shown, by a prompt, that it is running.
    pub fn interrupt(child: &mut Child) {
        child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        assert!(
            Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success()
        );
    }

    #[test]
    fn ctrl_c_ends_the_run_quietly() {
        let folder = Folder::new().with("p.js", "display(1); prompt(\"?\");");
        let mut child = folder.command("run p.js").spawn().unwrap();
        let _open_and_silent = child.stdin.take();
        interrupt(&mut child);
        assert_eq!(
            Done::from(child.wait_with_output().unwrap()),
            Done { status: 130, stdout: "1\n".into(), stderr: String::new() }
        );
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn memory_that_the_system_refuses_is_a_limit() {
        let within_a_gigabyte = |program: &str| -> Done {
            let script = "ulimit -v 1000000; exec \"$0\" run --lang source -e \"$1\"";
            Command::new("sh").args(["-c", script, crate::TVM, program]).output().unwrap().into()
        };
        within_a_gigabyte("1 + 1;").prints("2\n");
        let done = within_a_gigabyte("display(1); function f(s) { return f(s + s); } f(\"a\");");
        assert_eq!(done.fails(5, "the system refused").stdout, "1\n");
    }
}

#[cfg(unix)]
pub use unix::interrupt;
