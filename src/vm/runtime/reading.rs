//! `parse` and `tokenize`: has the host's reader quote a text, and builds the lists.

use super::fault::Fault;
use super::run::Run;
use crate::model::{Builtin, Quotation, Quoted};
use crate::syntax::Index;
use crate::vm::memory::{Mutator, Root, Value};
use crate::vm::word::WORD_BYTES;

impl Run<'_, '_> {
    pub fn read(&mut self, builtin: Builtin, text: &str) -> Result<Root, Fault> {
        let reader = self.host.reader;
        let read = if builtin == Builtin::Parse { reader.parse } else { reader.tokenize };
        // Nothing can interrupt the reader, so it is paid for first.
        let memory = (reader.memory)(text);
        self.touch(memory)?;
        let _claim = self.machine.claim(memory)?;
        let quotation = read(text).map_err(|why| Fault::Unreadable(builtin, Box::new(why)))?;
        let words = words_of(&quotation);
        self.touch(words * WORD_BYTES)?;
        self.allocate(words, |heap| build(heap, &quotation))
    }
}

fn words_of(quotation: &Quotation) -> usize {
    let texts: usize = quotation.texts.rows().iter().map(|text| Mutator::text_words(text.len())).sum();
    let pairs = quotation.items.iter().map(|item| if let Quoted::List(length) = item { *length } else { 0 });
    texts + pairs.sum::<usize>() * Mutator::PAIR_WORDS
}

fn build<'h>(heap: Mutator<'h>, quotation: &Quotation) -> Option<Value<'h>> {
    let new_text = |text: &Vec<u8>| heap.new_text(text.len(), |bytes| bytes.copy_from_slice(text));
    let texts: Vec<Value> = quotation.texts.rows().iter().map(new_text).collect::<Option<_>>()?;
    let mut values = Vec::new();
    for &item in &quotation.items {
        let value = match item {
            Quoted::Number(number) => heap.float(number),
            Quoted::Bool(truth) => heap.bool(truth),
            Quoted::Text(text) => texts[text.index()],
            Quoted::List(length) => {
                let mut elements = values.drain(values.len() - length..);
                elements.try_rfold(heap.null(), |tail, head| heap.new_pair(head, tail))?
            }
        };
        values.push(value);
    }
    values.pop()
}
