//! `cargo bench --bench grading`: a thousand submissions with ten tests each take under five seconds, and ten
//! times as many take at most twelve times that, in no more memory.

use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};

const CLASS: usize = 1000;
const TESTS: usize = 10;
const MOST_TIME: Duration = Duration::from_secs(5);
const MOST_RATIO: f64 = 12.0;
/// The names of the files are all that may grow.
const MOST_MORE_KILOBYTES: u64 = 2048;

struct Cost {
    time: Duration,
    /// The peak of the largest process, where GNU time is there to tell.
    kilobytes: Option<u64>,
}

fn main() -> ExitCode {
    let (small, large) = (grade(CLASS), grade(10 * CLASS));
    let ratio = large.time.as_secs_f64() / small.time.as_secs_f64();
    println!("ratio {ratio:.1}");
    let has_grown = small
        .kilobytes
        .zip(large.kilobytes)
        .is_some_and(|(small, large)| large > small + MOST_MORE_KILOBYTES);
    if small.time < MOST_TIME && ratio <= MOST_RATIO && !has_grown {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn grade(submissions: usize) -> Cost {
    let folder = tempfile::tempdir().unwrap();
    write_class(folder.path(), submissions);
    let has_gnu_time = cfg!(target_os = "linux") && Path::new("/usr/bin/time").exists();
    let mut words = if has_gnu_time { vec!["/usr/bin/time", "--quiet", "--format=%M"] } else { Vec::new() };
    words.extend([
        env!("CARGO_BIN_EXE_tvm"),
        "test",
        "-j",
        "2",
        "--junit",
        "report.xml",
        "--with",
        "tests.js",
        "class",
    ]);

    let start = Instant::now();
    let done =
        Command::new(words[0]).args(&words[1..]).current_dir(&folder).stdin(Stdio::null()).output().unwrap();
    let cost =
        Cost { time: start.elapsed(), kilobytes: String::from_utf8_lossy(&done.stderr).trim().parse().ok() };
    let summary = format!("{} of {submissions} files", submissions / 2);
    assert!(String::from_utf8_lossy(&done.stdout).contains(&summary), "half of the class should pass");
    let memory = cost.kilobytes.map_or("not measured".into(), |kilobytes| format!("{kilobytes} KB"));
    println!("{submissions} submissions: {:.2?}, peak memory {memory}", cost.time);
    cost
}

fn write_class(folder: &Path, submissions: usize) {
    let test = |n: usize| {
        format!("accumulate((a, b) => a + b, 0, powers(2, {n}));\n// expected: {}\n", (1 << n) - 1)
    };
    let tests: String = (0..TESTS).map(test).collect();
    fs::write(folder.join("tests.js"), "// chapter=2\n".to_owned() + &tests).unwrap();

    let right = include_str!("../examples/assignment/submissions/right.js");
    let wrong = right.replace("? 1", "? 0");
    fs::create_dir(folder.join("class")).unwrap();
    for number in 0..submissions {
        fs::write(folder.join(format!("class/{number}.js")), if number % 2 == 0 { right } else { &wrong })
            .unwrap();
    }
}
