#![no_main]

libfuzzer_sys::fuzz_target!(|text: &[u8]| tvm_fuzz::compile_and_quote(text));
