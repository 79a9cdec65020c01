//! The stack bytecode: its instructions, modules, file format, verifier and listing.
//!
//! `bytecode-spec/` is the contract. Nothing here knows a source language or how the VM runs code.

mod disasm;
pub mod file;
mod instr;
mod module;
mod verify;
mod wire;

pub use disasm::{Listing, disassemble};
pub use instr::{Instr, Label, OPCODES, Operand, Position, StackEffect, TableId, UpvalueId, Widths};
pub use module::{Function, FunctionId, JumpTable, Module};
pub use verify::{Broken, Verified, VerifiedCode, VerifiedInstr, require, verify};
