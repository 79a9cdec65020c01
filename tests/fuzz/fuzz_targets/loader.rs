#![no_main]

// The input is a file's body. It gets a right checksum, so that it reaches the verifier.
libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    if let Ok(program) = tvm::Program::load(&tvm::internals::file::seal(body)) {
        tvm_fuzz::run(&program);
    }
});
