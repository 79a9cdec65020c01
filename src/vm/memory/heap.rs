//! Allocates objects and reads them. Young ones go in the nursery; `collect` moves the survivors out.
//!
//! The methods that take a [`Value`] rely on the invariant of [`super`]: it was read from the stack,
//! the globals or an object since the last collection.

use num_bigint::BigInt;

use super::space::{Arena, Space};
use super::{Encoding, Header, Immediate, Kind, Value, WORD};
use crate::model::{Builtin, VariantId};

/// The part of the nursery in use starts at a size that stays in a core's own cache.
const LEAST_NURSERY_BYTES: usize = 256 << 10;
/// It doubles, up to this, whenever much of it survives.
const NURSERY_BYTES: usize = 4 << 20;
/// Big integers own memory outside the arena. This much of it also fills the nursery, so that their
/// digits are freed while the cache still holds them.
const YOUNG_DIGIT_BYTES: usize = 256 << 10;
/// The old space is not collected while it is smaller than this.
pub(super) const LEAST_THRESHOLD: usize = 8 << 20;

/// A value taken apart.
#[derive(Clone, Copy, Debug)]
pub enum View<'h> {
    Int(i64),
    Big(&'h BigInt),
    Float(f64),
    Bool(bool),
    Unit,
    Text(&'h [u8]),
    Variant(VariantId, &'h [Value]),
    Closure {
        code: usize,
        arity: u32,
        upvalues: &'h [Value],
    },
    Builtin(Builtin),
    /// `None` until it is set.
    Cell(Option<Value>),
}

/// The objects of one generation that own a `BigInt`, and the bytes that those take.
#[derive(Default)]
pub(super) struct Bigs {
    pub objects: Vec<*mut Value>,
    pub bytes: usize,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct HeapCounts {
    pub allocated_bytes: u64,
    pub minor_collections: u64,
    pub major_collections: u64,
    pub peak_bytes: u64,
}

pub struct Heap {
    pub nursery: Arena,
    pub encoding: Encoding,
    /// How much of the nursery is in use.
    pub(super) young_words: usize,
    pub(super) old: Space,
    /// Old objects that may point into the nursery.
    pub(super) remembered: Vec<*mut Value>,
    pub(super) young_bigs: Bigs,
    pub(super) old_bigs: Bigs,
    /// The size of the old generation at which all of the heap is collected.
    pub(super) threshold: usize,
    pub(super) counts: HeapCounts,
    /// For tests: collect before every allocation.
    pub(super) collects_always: bool,
}

impl Heap {
    pub fn new(encoding: Encoding, limit: usize, collects_always: bool) -> Self {
        let mut heap = Self {
            nursery: Arena::new((limit / 8).clamp(4 << 10, NURSERY_BYTES) / WORD, encoding),
            encoding,
            young_words: LEAST_NURSERY_BYTES / WORD,
            old: Space::new(encoding),
            remembered: Vec::new(),
            young_bigs: Bigs::default(),
            old_bigs: Bigs::default(),
            threshold: LEAST_THRESHOLD,
            counts: HeapCounts::default(),
            collects_always,
        };
        heap.nursery.clear(heap.young_words);
        heap.close_nursery_if_testing();
        heap
    }

    fn close_nursery_if_testing(&mut self) {
        if self.collects_always {
            self.nursery.end = self.nursery.top;
        }
    }

    pub fn is_large(&self, words: usize) -> bool {
        words > self.nursery.capacity().min(self.young_words) / 4
    }

    pub fn can_allocate(&self, words: usize) -> bool {
        !self.is_large(words)
            && self.nursery.top.wrapping_add(words) <= self.nursery.end
            && self.young_bigs.bytes < YOUNG_DIGIT_BYTES
    }

    pub fn is_due_for_full_collection(&self) -> bool {
        self.old_bytes() > self.threshold
            || (self.collects_always && self.counts.minor_collections.is_multiple_of(7))
    }

    pub fn old_bytes(&self) -> usize {
        self.old.bytes() + self.old_bigs.bytes
    }

    /// The most that the heap can take up before it next grows: a full collection needs a second old space.
    pub fn reserved_bytes(&self) -> usize {
        let old = self.old.bytes();
        self.nursery.capacity() * WORD
            + old
            + old.max(self.old.spare_bytes())
            + self.old_bigs.bytes
            + self.young_bigs.bytes
    }

    pub fn release_spare_chunks(&mut self) {
        self.old.spare.clear();
    }

    /// The counts so far, with what is in the nursery now.
    pub fn counts(&self) -> HeapCounts {
        let young = (self.nursery.used() * WORD + self.young_bigs.bytes) as u64;
        HeapCounts {
            allocated_bytes: self.counts.allocated_bytes + young,
            peak_bytes: self.counts.peak_bytes.max(young + self.old_bytes() as u64),
            ..self.counts
        }
    }

    /// An object with only its header written. [`Memory::reserve`](super::Memory::reserve) comes first.
    fn allocate(&mut self, header: Header) -> *mut Value {
        let words = header.words();
        let young = if self.is_large(words) { None } else { self.nursery.allocate(words) };
        self.close_nursery_if_testing();
        let object = young.unwrap_or_else(|| {
            self.counts.allocated_bytes += (words * WORD) as u64;
            let object = self.old.allocate(words);
            self.remembered.push(object);
            object
        });
        // SAFETY: the object has at least one word.
        unsafe { object.write(Value(header.0)) };
        object
    }

    /// An object whose words after the header are `content`, padded with zeros.
    pub fn object(&mut self, header: Header, content: impl IntoIterator<Item = Value>) -> Value {
        let object = self.allocate(header);
        let mut content = content.into_iter();
        for index in 1..header.words() {
            // SAFETY: the index is within the object.
            unsafe { object.add(index).write(content.next().unwrap_or_default()) };
        }
        self.encoding.pointer(object)
    }

    pub fn text(&mut self, bytes: &[u8]) -> Value {
        let object = self.allocate(Header::text(bytes.len()));
        // SAFETY: the object was sized for these bytes.
        unsafe { fill_text(object, [bytes, &[]]) };
        self.encoding.pointer(object)
    }

    /// The two values must be strings.
    pub fn concat(&mut self, parts: [Value; 2]) -> Value {
        let parts = parts.map(|part| match self.view(part) {
            View::Text(bytes) => std::ptr::from_ref(bytes),
            _ => unreachable!("the caller has checked the operands"),
        });
        let object = self.allocate(Header::text(parts[0].len() + parts[1].len()));
        // SAFETY: allocating moves nothing, so the parts are still there; the object was sized for them.
        unsafe { fill_text(object, parts.map(|part| &*part)) };
        self.encoding.pointer(object)
    }

    pub const BIG: Header = Header::new(Kind::Big, 0, 2);
    pub const CELL: Header = Header::new(Kind::Cell, 0, 2);

    pub fn big(&mut self, number: BigInt) -> Value {
        let bytes = big_bytes(&number);
        let owned = Box::into_raw(Box::new(number));
        let value = self.object(Self::BIG, [Value(owned.expose_provenance() as u64)]);
        self.young_bigs.bytes += bytes;
        self.young_bigs.objects.extend(self.encoding.object(value));
        value
    }

    /// `cell` must be a cell. This is the only change that an object ever sees.
    pub fn set_cell(&mut self, cell: Value, content: Value) {
        assert!(matches!(self.view(cell), View::Cell(_)));
        let Some(object) = self.encoding.object(cell) else { return };
        // SAFETY: a cell has one word after its header.
        unsafe { object.add(1).write(content) };
        if !self.nursery.holds(object) && self.remembered.last() != Some(&object) {
            self.remembered.push(object);
            // Counted like digits, so that a loop of stores cannot grow the list without a collection.
            self.young_bigs.bytes += WORD;
        }
    }

    #[inline]
    pub fn view(&self, value: Value) -> View<'_> {
        let encoding = self.encoding;
        if let Some(small) = encoding.int(value) {
            return View::Int(small);
        }
        if let Some(float) = encoding.float(value) {
            return View::Float(float);
        }
        let Some(object) = encoding.object(value) else {
            return match encoding.as_immediate(value) {
                Immediate::Variant(variant) => View::Variant(variant, &[]),
                Immediate::Bool(truth) => View::Bool(truth),
                Immediate::Builtin(builtin) => View::Builtin(builtin),
                Immediate::Unit | Immediate::Empty => View::Unit,
            };
        };
        // SAFETY: the value points to a live object, whose layout its kind gives. Nothing moves or
        // frees it while the heap is borrowed.
        unsafe {
            let header = Header(object.read().0);
            let words = std::slice::from_raw_parts(object.add(1), header.words() - 1);
            if header.is(Kind::Variant) {
                View::Variant(VariantId(header.tag()), words)
            } else if header.is(Kind::Closure) {
                View::Closure { code: words[0].0 as usize, arity: header.tag(), upvalues: &words[1..] }
            } else if header.is(Kind::Text) {
                View::Text(Self::text_bytes(object))
            } else if header.is(Kind::Big) {
                View::Big(&*owned_big(object))
            } else {
                debug_assert!(header.is(Kind::Cell), "a pointer to no object");
                View::Cell(Some(words[0]).filter(|&content| content != encoding.immediate(Immediate::Empty)))
            }
        }
    }

    /// # Safety
    /// `object` is a string that stays in place for `'h`.
    #[inline(always)]
    pub unsafe fn text_bytes<'h>(object: *const Value) -> &'h [u8] {
        // SAFETY: a string's length is followed by that many bytes.
        unsafe { std::slice::from_raw_parts(object.add(2).cast(), object.add(1).read().0 as usize) }
    }
}

/// Writes a string's length and bytes.
///
/// # Safety
/// `object` is a new object with room for both parts.
#[inline(always)]
pub unsafe fn fill_text(object: *mut Value, [first, second]: [&[u8]; 2]) {
    let length = first.len() + second.len();
    // SAFETY: all the writes are within the object, which overlaps neither part.
    unsafe {
        // The last word first, so that its padding is initialised.
        object.add(Header::text(length).words() - 1).write(Value(0));
        object.add(1).write(Value(length as u64));
        let bytes = object.add(2).cast::<u8>();
        bytes.copy_from_nonoverlapping(first.as_ptr(), first.len());
        bytes.add(first.len()).copy_from_nonoverlapping(second.as_ptr(), second.len());
    }
}

/// # Safety
/// `object` is, or was until it moved, a big integer.
pub(super) unsafe fn owned_big(object: *const Value) -> *mut BigInt {
    // SAFETY: the word after the header is the address, and moving leaves it alone.
    std::ptr::with_exposed_provenance_mut(unsafe { object.add(1).read() }.0 as usize)
}

/// What a boxed number takes, with the allocator's overhead and its entry in [`Bigs`].
pub(super) fn big_bytes(number: &BigInt) -> usize {
    (number.bits() / 8) as usize + 96
}

impl Drop for Heap {
    fn drop(&mut self) {
        for &object in self.young_bigs.objects.iter().chain(&self.old_bigs.objects) {
            // SAFETY: each list holds its objects once, and each of those owns its box.
            drop(unsafe { Box::from_raw(owned_big(object)) });
        }
    }
}
