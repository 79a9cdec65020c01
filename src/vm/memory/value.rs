//! The safe way to the heap: values that borrow it, and the mutator that reads and makes them.

use std::marker::PhantomData;
use std::ptr::with_exposed_provenance_mut;

use super::header::{Header, Kind};
use super::heap::{Heap, Root};
use crate::model::Numbers;
use crate::vm::word::{Encoding, Immediate, Int, Word};

/// A word that is no pointer, or points to an object that stays in place for `'h`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Value<'h> {
    word: Word,
    heap: PhantomData<&'h ()>,
}

impl Value<'_> {
    /// # Safety
    /// The word keeps the heap's invariant, and no collection happens while the value is in use.
    #[inline(always)]
    pub unsafe fn from_word(word: Word) -> Self {
        Self { word, heap: PhantomData }
    }

    #[inline(always)]
    pub fn word(self) -> Word {
        self.word
    }
}

/// What a handler knows of the number model when it is compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    Integers,
    Floats,
    Any,
}

impl Model {
    pub fn admits(self, numbers: Numbers) -> bool {
        match self {
            Self::Integers => numbers != Numbers::Float,
            Self::Floats => numbers == Numbers::Float,
            Self::Any => true,
        }
    }
}

/// Reads, makes and changes objects. It never collects: what finds no room yields `None`, and changes nothing.
#[derive(Clone, Copy)]
pub struct Mutator<'h> {
    pub(super) heap: &'h Heap,
    model: Model,
}

/// A pointer to a whole object, with its header.
#[derive(Clone, Copy)]
pub(super) struct Object {
    pub start: *mut Word,
    pub header: Header,
}

impl Heap {
    #[inline(always)]
    pub fn mutator(&self) -> Mutator<'_> {
        Mutator { heap: self, model: Model::Any }
    }

    /// A mutator whose encoding is a constant wherever it is inlined.
    ///
    /// # Safety
    /// `model` admits this heap's numbers.
    #[inline(always)]
    pub unsafe fn mutator_for(&self, model: Model) -> Mutator<'_> {
        Mutator { heap: self, model }
    }
}

impl<'h> Mutator<'h> {
    #[inline(always)]
    pub fn encoding(self) -> Encoding {
        match self.model {
            Model::Integers => Encoding::INTEGERS,
            Model::Floats => Encoding::FLOATS,
            Model::Any => self.heap.encoding,
        }
    }

    #[inline(always)]
    pub fn numbers(self) -> Numbers {
        self.heap.numbers
    }

    pub fn root(self, value: Value<'h>) -> Root {
        let mut roots = self.heap.roots.borrow_mut();
        roots.push(value.word);
        Root(roots.len() - 1)
    }

    pub fn get(self, root: Root) -> Value<'h> {
        // SAFETY: every collection updates the roots.
        unsafe { Value::from_word(self.heap.roots.borrow()[root.0]) }
    }

    #[inline(always)]
    pub fn int(self, number: Int) -> Value<'h> {
        // SAFETY: an `Int` is even, so it is no pointer. Saying so lets a fused successor drop its own check.
        unsafe {
            std::hint::assert_unchecked(number.doubled() & 1 == 0);
            Value::from_word(number.word())
        }
    }

    #[inline(always)]
    pub fn float(self, number: f64) -> Value<'h> {
        assert!(self.encoding().has_floats());
        // SAFETY: under the float model, only NaNs of another form are pointers.
        unsafe { Value::from_word(Word::float(number)) }
    }

    #[inline(always)]
    pub fn immediate(self, immediate: Immediate) -> Value<'h> {
        // SAFETY: an immediate is no pointer.
        unsafe { Value::from_word(self.encoding().immediate(immediate)) }
    }

    #[inline(always)]
    pub fn bool(self, truth: bool) -> Value<'h> {
        self.immediate(Immediate::Bool(truth))
    }

    #[inline(always)]
    pub fn unit(self) -> Value<'h> {
        self.immediate(Immediate::Unit)
    }

    #[inline(always)]
    pub fn null(self) -> Value<'h> {
        self.immediate(Immediate::Null)
    }

    /// The header of an object.
    #[inline(always)]
    pub fn header(self, value: Value<'h>) -> Option<Header> {
        Some(self.object(value)?.header)
    }

    #[inline(always)]
    pub(super) fn address(self, value: Value<'h>) -> Option<usize> {
        match self.model {
            Model::Floats => Encoding::address_among_floats(value.word),
            Model::Integers | Model::Any => self.encoding().address(value.word),
        }
    }

    #[inline(always)]
    pub(super) fn object(self, value: Value<'h>) -> Option<Object> {
        let start = with_exposed_provenance_mut::<Word>(self.address(value)?);
        // SAFETY: a value's pointer leads to a whole object.
        Some(Object { start, header: Header(unsafe { start.read() }.0) })
    }

    #[inline(always)]
    pub(super) fn object_of(self, kind: Kind, value: Value<'h>) -> Option<Object> {
        let object = self.object(value)?;
        if object.header.is(kind) { Some(object) } else { None }
    }

    /// A new object with only its header written.
    #[inline(always)]
    pub(super) fn allocate(self, header: Header, words: usize) -> Option<Object> {
        debug_assert!(words >= header.words());
        let start = self.heap.allocate(words)?;
        // SAFETY: there is room for at least the header.
        unsafe { start.write(header.word()) };
        Some(Object { start, header })
    }

    /// # Safety
    /// The object is whole.
    #[inline(always)]
    pub(super) unsafe fn value_of(self, object: Object) -> Value<'h> {
        // SAFETY: nothing moves it while the heap is borrowed.
        unsafe { Value::from_word(self.encoding().pointer(object.start.addr())) }
    }
}

/// # Safety
/// For all of these, the words named lie within the object, and are what the method takes them for.
#[allow(clippy::missing_safety_doc, reason = "it is stated once, above")]
impl Object {
    #[inline(always)]
    pub unsafe fn word(self, index: usize) -> Word {
        // SAFETY: the caller vouches for the index.
        unsafe { self.start.add(index).read() }
    }

    #[inline(always)]
    pub unsafe fn value<'h>(self, index: usize) -> Value<'h> {
        // SAFETY: the caller vouches that this word is a value.
        unsafe { Value::from_word(self.word(index)) }
    }

    /// The words must not change for `'h`.
    #[inline(always)]
    pub unsafe fn values<'h>(self, first: usize, count: usize) -> &'h [Value<'h>] {
        // SAFETY: a value is laid out as a word.
        unsafe { std::slice::from_raw_parts(self.start.add(first).cast(), count) }
    }

    /// A count that is stored as an [`Int`].
    #[inline(always)]
    pub unsafe fn count(self, index: usize) -> usize {
        // SAFETY: the caller vouches for the index.
        (unsafe { self.word(index) }.0 >> 1) as usize
    }

    /// Writes a word that needs no write barrier: one of a new object, or one that is no pointer. The write
    /// is volatile so that no vector store or call of memcpy replaces a few plain moves.
    #[inline(always)]
    pub unsafe fn initialise(self, index: usize, word: Word) {
        // SAFETY: the caller vouches for the index.
        unsafe { self.start.add(index).write_volatile(word) }
    }
}
