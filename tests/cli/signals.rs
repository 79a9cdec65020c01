//! Signals, and readers that are slow.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::{Done, Folder, TVM};

pub fn send(signal: &str, process: u32) {
    assert!(
        Command::new("sh").args(["-c", &format!("kill -{signal} {process}")]).status().unwrap().success()
    );
}

/// Waits until the program has shown, by a prompt, that it is running.
fn await_prompt(child: &mut Child) {
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
}

pub fn interrupt(child: &mut Child) {
    await_prompt(child);
    send("INT", child.id());
}

#[test]
fn a_run_dies_of_its_signal_and_keeps_its_output() {
    // A prompt flushes the output, so what matters is printed after it.
    let folder =
        Folder::new().with("p.js", "prompt(\"?\"); display(1); function spin() { return spin(); } spin();");
    for (name, number) in [("INT", 2), ("TERM", 15), ("HUP", 1)] {
        let mut child = folder.command("run p.js").stdin(Stdio::null()).spawn().unwrap();
        await_prompt(&mut child);
        std::thread::sleep(Duration::from_millis(500));
        send(name, child.id());
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.signal(), &output.stdout[..], &output.stderr[..]),
            (Some(number), &b"1\n"[..], &[][..])
        );
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let mut command = Command::new("sh");
    command.args(["-c", "trap '' INT; exec \"$0\" run --lang source -e 'prompt(\"?\"); 7;'", TVM]);
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    interrupt(&mut child);
    std::thread::sleep(Duration::from_millis(100));
    Done::from(child.wait_with_output().unwrap()).prints("7\n");
}

#[test]
fn json_is_whole_however_slowly_it_is_read() {
    let program = "function f(n) { return n === 0 ? 0 : f(display(n) - 1); } f(30000); prompt(\"\");";
    let folder = Folder::new().with("p.js", program);
    let mut child = folder.command("run --json --timeout 0.5 p.js").spawn().unwrap();
    let _open_and_silent = child.stdin.take();
    std::thread::sleep(Duration::from_millis(3500));
    let answer = crate::json::object(&child.wait_with_output().unwrap().into(), 5);
    assert_eq!(answer["limit"], "time");
}
