//! Where the module meets its worker, `../src/worker.ts`.
//!
//! **Invariant.** The worker touches memory only within the range that a call gives it, and only during that call.

use std::io::{self, Write};

use crate::answers;

#[link(wasm_import_module = "host")]
unsafe extern "C" {
    /// Since 1970.
    #[cfg(target_family = "wasm")]
    safe fn milliseconds() -> f64;
    fn fill_request(start: *mut u8);
    fn print(start: *const u8, length: usize);
    fn answer(start: *const u8, length: usize);
    fn report_panic(start: *const u8, length: usize);
}

/// Answers the worker's request, which has this many bytes.
#[unsafe(no_mangle)]
pub extern "C" fn serve(length: usize) {
    // The linter also builds this for its own machine, which has a clock.
    #[cfg(target_family = "wasm")]
    tvm::internals::clock::lend(|| std::time::Duration::from_secs_f64(milliseconds() / 1000.0));
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.to_string();
        // SAFETY: the range is the message's.
        unsafe { report_panic(message.as_ptr(), message.len()) }
    }));
    let mut request = vec![0; length];
    // SAFETY: the worker writes `length` bytes.
    unsafe { fill_request(request.as_mut_ptr()) };
    let request = serde_json::from_slice(&request).expect("the page sends only requests");
    let reply = answers::answer(&request, &mut Printer, &mut Printer).to_string();
    // SAFETY: the range is the reply's.
    unsafe { answer(reply.as_ptr(), reply.len()) }
}

struct Printer;

impl Write for Printer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the range is the slice's.
        unsafe { print(bytes.as_ptr(), bytes.len()) };
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
