//! Chooses the dispatcher. Threading needs the compiler to turn each handler's last call into a jump,
//! which it does only when it optimises, and which has been checked only for these targets.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=src/build.rs");
    println!("cargo::rustc-check-cfg=cfg(threaded)");
    let is_optimised = matches!(var("OPT_LEVEL").as_deref(), Ok("2" | "3"));
    let has_assertions = var("CARGO_CFG_DEBUG_ASSERTIONS").is_ok();
    let is_known_target = matches!(var("CARGO_CFG_TARGET_ARCH").as_deref(), Ok("x86_64" | "aarch64"));
    if is_optimised && !has_assertions && is_known_target {
        println!("cargo::rustc-cfg=threaded");
    }
}
