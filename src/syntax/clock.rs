//! The time. A browser's WebAssembly has no clock of its own, so there the host lends one.

use std::time::Duration;

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
pub use lent::{Instant, lend, since_1970};
#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub use std::time::Instant;

#[cfg(not(all(target_family = "wasm", target_os = "unknown")))]
pub fn since_1970() -> Duration {
    std::time::SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default()
}

#[cfg(all(target_family = "wasm", target_os = "unknown"))]
mod lent {
    use std::sync::OnceLock;

    use super::Duration;

    static CLOCK: OnceLock<fn() -> Duration> = OnceLock::new();

    /// `clock` yields the time since 1970. Until one is lent, time stands still.
    pub fn lend(clock: fn() -> Duration) {
        CLOCK.get_or_init(|| clock);
    }

    pub fn since_1970() -> Duration {
        CLOCK.get().map_or(Duration::ZERO, |clock| clock())
    }

    #[derive(Clone, Copy)]
    pub struct Instant(Duration);

    impl Instant {
        pub fn now() -> Self {
            Self(since_1970())
        }

        pub fn elapsed(self) -> Duration {
            since_1970().saturating_sub(self.0)
        }
    }
}
