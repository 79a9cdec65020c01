//! Sends a program's output to the host, and reads its input.

use std::borrow::Cow;
use std::io::{BufRead, Read};

use super::fault::Fault;
use super::print::Style;
use super::run::Run;
use crate::model::ResultLine;
use crate::vm::memory::{Root, View};
use crate::vm::word::WORD_BYTES;

/// A long string is written in pieces of this size, between which the limits are looked at.
const PIECE_BYTES: usize = 64 << 10;

impl Run<'_, '_> {
    /// Hands the host what the handlers have printed.
    #[inline]
    pub fn pass_on_output(&mut self) -> Result<(), Fault> {
        if self.machine.printed().bytes().is_empty() {
            return Ok(());
        }
        let mut printed = std::mem::take(self.machine.printed().bytes());
        // It was printed before whatever may go wrong now, so it goes out first.
        let sent = self.send(&printed);
        printed.clear();
        *self.machine.printed().bytes() = printed;
        sent?;
        if self.host.keeps_output {
            self.machine.make_room(0)?;
        }
        Ok(())
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        if self.host.keeps_output {
            self.machine.make_room(bytes.len())?;
        }
        self.send(bytes)
    }

    /// Writes the bytes of a string that is no rope.
    pub fn write_text(&mut self, text: Root) -> Result<(), Fault> {
        for start in (0..).step_by(PIECE_BYTES) {
            let View::Text(bytes) = self.view(text) else { break };
            let Some(piece) = bytes.get(start..).and_then(|rest| rest.chunks(PIECE_BYTES).next()) else {
                break;
            };
            let piece = piece.to_vec();
            self.touch(piece.len())?;
            self.write(&piece)?;
        }
        Ok(())
    }

    /// The text of the program's result. The host prints it, and its whole line counts as output.
    pub fn print_result(&mut self, result: Root) -> Result<String, Fault> {
        let module = self.machine.module();
        let ending = match (module.result_line, &module.result_type) {
            (ResultLine::Nothing, _) => return Ok(self.print(result)?.text),
            (ResultLine::ValueAndType, Some(type_name)) if !type_name.is_empty() => {
                ": ".len() + type_name.len() + "\n".len()
            }
            _ => "\n".len(),
        };
        let text = self.print_for_output(Style::USUAL, result)?.text;
        let line = usize::from(self.is_mid_line) + text.len() + ending;
        if line <= self.budget.output_left() { Ok(text) } else { Err(Fault::TooMuchOutput) }
    }

    /// Like `write`, for bytes that have their memory already.
    pub fn send(&mut self, wanted: &[u8]) -> Result<(), Fault> {
        let bytes = self.budget.printable_part(wanted);
        if self.host.keeps_output {
            self.kept_output.add(bytes.len());
        }
        self.host.output.write_all(bytes).map_err(Fault::Output)?;
        if let Some(&last) = bytes.last() {
            self.is_mid_line = last != b'\n';
        }
        if bytes.len() < wanted.len() {
            return Err(Fault::TooMuchOutput);
        }
        self.budget.work(bytes.len() / WORD_BYTES)
    }

    /// Asks a question, and yields the next line of input, or unit at its end.
    pub fn prompt(&mut self, question: &str) -> Result<Root, Fault> {
        self.host.output.flush().map_err(Fault::Output)?;
        let asked = self.budget.printable_part(question.as_bytes());
        // A question that nobody can see is no reason not to read the answer.
        let _unseen = self.host.prompts.write_all(asked).and_then(|()| self.host.prompts.flush());
        if asked.len() < question.len() {
            return Err(Fault::TooMuchOutput);
        }

        // The line is then decoded, and copied into the heap at twice the size.
        let (mut line, most) = (Vec::new(), self.machine.room() / 4);
        let mut input = Read::take(&mut *self.host.input, most as u64 + 1);
        let read = input.read_until(b'\n', &mut line);
        self.budget.look_at_clock()?;
        match read.map_err(Fault::Input)? {
            0 => Ok(self.unit()),
            read if read > most => Err(Fault::Memory),
            _ => {
                let line = line.strip_suffix(b"\n").unwrap_or(&line);
                let text = String::from_utf8_lossy(line.strip_suffix(b"\r").unwrap_or(line));
                let copied = if let Cow::Owned(copy) = &text { copy.len() } else { 0 };
                let _claim = self.machine.ledger().claim(line.len() + copied);
                self.new_utf16(&text)
            }
        }
    }
}
