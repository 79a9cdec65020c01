//! tvm for the playground's workers: a request in JSON goes in, and an answer in JSON comes out.
//! `../src/protocol.ts` has the same shapes.

#![deny(unsafe_code)]
#![warn(clippy::undocumented_unsafe_blocks)]

mod answers;
#[allow(unsafe_code)]
mod host;
mod request;
