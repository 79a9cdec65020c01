//! Arrays, which grow, and pairs, which are the arrays of length 2.
//!
//! A pair holds its two elements itself. Any other array holds its length and a pointer to its elements.
//! Both take three words, so an array changes from one form to the other in place and keeps its identity.
//! For that reason nothing here lends out a reference to an array's words.
//!
//! Elements that outgrow their capacity are copied to a larger object. Once they are large, they move to the
//! large-object space, and grow in place from then on.

use std::ops::Range;
use std::ptr::NonNull;

use super::header::{Header, Kind};
use super::heap::{Heap, LARGE_WORDS, Root};
use super::pages::Shortfall;
use super::value::{Mutator, Object, Value};
use crate::vm::word::{Immediate, WORD_BYTES, Word};

const HEAD: usize = 1;
const TAIL: usize = 2;
const LENGTH: usize = 1;
pub(super) const ELEMENTS: usize = 2;
/// The size of the elements that a pair gets when it grows, with their header.
const LEAST_WORDS: usize = 8;
/// Elements double until they have this size. Then they grow by half, which wastes less.
const DOUBLING_WORDS: usize = 256;

/// Why an array cannot grow in the large-object space yet.
#[derive(Debug)]
pub enum Obstacle {
    /// Its elements point into the nursery from places that are not remembered. A minor collection ends that.
    YoungElements,
    Room(Shortfall),
}

impl<'h> Mutator<'h> {
    pub const PAIR_WORDS: usize = 3;

    #[inline(always)]
    pub fn new_pair(self, head: Value<'h>, tail: Value<'h>) -> Option<Value<'h>> {
        let pair = self.allocate(Header::PAIR, Self::PAIR_WORDS)?;
        // SAFETY: these are all the words after the header.
        unsafe {
            pair.initialise(HEAD, head.word());
            pair.initialise(TAIL, tail.word());
            Some(self.value_of(pair))
        }
    }

    #[inline(always)]
    pub fn is_pair(self, value: Value<'h>) -> bool {
        self.object_of(Kind::Pair, value).is_some()
    }

    #[inline(always)]
    pub fn head(self, pair: Value<'h>) -> Option<Value<'h>> {
        // SAFETY: a pair has a head.
        Some(unsafe { self.object_of(Kind::Pair, pair)?.value(HEAD) })
    }

    #[inline(always)]
    pub fn tail(self, pair: Value<'h>) -> Option<Value<'h>> {
        // SAFETY: a pair has a tail.
        Some(unsafe { self.object_of(Kind::Pair, pair)?.value(TAIL) })
    }

    #[inline(always)]
    pub fn set_head(self, pair: Value<'h>, head: Value<'h>) -> Option<()> {
        // SAFETY: a pair has a head.
        unsafe { self.heap.store(self.object_of(Kind::Pair, pair)?.start.add(HEAD), head.word()) }
    }

    #[inline(always)]
    pub fn set_tail(self, pair: Value<'h>, tail: Value<'h>) -> Option<()> {
        // SAFETY: a pair has a tail.
        unsafe { self.heap.store(self.object_of(Kind::Pair, pair)?.start.add(TAIL), tail.word()) }
    }

    /// The most words that [`new_array`](Self::new_array) takes.
    pub fn array_words(length: usize) -> usize {
        Self::PAIR_WORDS + 1 + length
    }

    #[inline(always)]
    pub fn new_array(self, length: usize, element: impl Fn(usize) -> Value<'h>) -> Option<Value<'h>> {
        if length == 2 {
            return self.new_pair(element(0), element(1));
        }
        assert!(self.encoding().has_floats());
        let elements = if length == 0 { Word(0) } else { self.new_elements(length, element)?.word() };
        let array = self.allocate(Header::ARRAY, Self::PAIR_WORDS)?;
        // SAFETY: these are all the words after the header.
        unsafe {
            array.initialise(LENGTH, Word(length as u64));
            array.initialise(ELEMENTS, elements);
            Some(self.value_of(array))
        }
    }

    #[inline(always)]
    pub fn array_length(self, array: Value<'h>) -> Option<usize> {
        let array = self.object(array)?;
        if array.header.is(Kind::Array) {
            // SAFETY: an array has a length.
            Some(unsafe { array.length() })
        } else if array.header.is(Kind::Pair) {
            Some(2)
        } else {
            None
        }
    }

    /// An element of an array, if it has one at that index.
    #[inline(always)]
    pub fn element(self, array: Value<'h>, index: usize) -> Option<Value<'h>> {
        // SAFETY: an element is a value.
        Some(unsafe { Value::from_word(self.place_of_element(array, index)?.read()) })
    }

    /// Replaces an element, or appends one that the array has the capacity for.
    #[inline(always)]
    pub fn set_element(self, array: Value<'h>, index: usize, element: Value<'h>) -> Option<()> {
        let object = self.object(array)?;
        // SAFETY: each place is an element or lies within the capacity, so it is a traced word of an object. An
        // array that is longer than a pair has its elements. Once it has grown, the store cannot fail.
        unsafe {
            let place = if object.header.is(Kind::Array) {
                let elements = self.elements_of(object);
                if index >= object.length() {
                    let fits = || index > 2 && index + 1 < Header(elements.read().0).words();
                    if index != object.length() || !fits() || !self.heap.can_remember() {
                        return None;
                    }
                    object.initialise(LENGTH, Word(index as u64 + 1));
                }
                elements.add(1 + index)
            } else {
                std::hint::cold_path();
                self.place_of_element(array, index)?
            };
            self.store(place, element)
        }
    }

    /// Most elements are numbers, which the write barrier need not look at.
    ///
    /// # Safety
    /// As for [`Heap::store`].
    #[inline(always)]
    unsafe fn store(self, place: *mut Word, element: Value<'h>) -> Option<()> {
        // SAFETY: the contract is the same.
        unsafe {
            if self.address(element).is_some() {
                std::hint::cold_path();
                return self.heap.store(place, element.word());
            }
            place.write(element.word());
        }
        Some(())
    }

    /// The header of an array's elements, unless it is empty.
    ///
    /// # Safety
    /// The object is an array, and no pair.
    #[inline(always)]
    unsafe fn elements_of(self, array: Object) -> *mut Word {
        // SAFETY: an array has this word.
        let pointer = unsafe { array.word(ELEMENTS) };
        std::ptr::with_exposed_provenance_mut(
            pointer.0.wrapping_add(self.encoding().offset_of_word(0)) as usize
        )
    }

    /// The size of the elements that an array needs for this length: none while it has the capacity.
    #[inline(always)]
    pub fn lengthening_words(self, array: Value<'h>, length: usize) -> usize {
        let words = self.elements_words(array);
        if length < words || length == 2 {
            return 0;
        }
        let ample = match words {
            _ if length == 1 => 2,
            ..DOUBLING_WORDS => LEAST_WORDS.max(2 * words),
            DOUBLING_WORDS..LARGE_WORDS => words + words / 2,
            // Growing in place copies nothing, so even steps of one size keep a series of appends linear.
            _ => words + LARGE_WORDS,
        };
        ample.max(length.saturating_add(1))
    }

    /// The words that count as work when an array gets elements of this size. Large ones are not copied.
    pub fn lengthening_work(self, array: Value<'h>, words: usize) -> usize {
        if words < LARGE_WORDS { words } else { words - self.elements_words(array) }
    }

    /// Whether elements of this size are for [`Heap::lengthen_large`] to make.
    #[inline(always)]
    pub fn is_large(self, words: usize) -> bool {
        words >= self.heap.large_words
    }

    /// Makes an array longer, with unit for the new elements, unless it needs large ones. If it succeeds, so does
    /// one `set_element` next.
    #[inline(always)]
    pub fn lengthen(self, array: Value<'h>, length: usize) -> Option<()> {
        let words = self.lengthening_words(array, length);
        let old_length = self.array_length(array).filter(|_| self.encoding().has_floats())?;
        if length <= old_length || self.is_large(words) || !self.heap.has_room_for(words) {
            return None;
        }
        let object = self.object(array)?;
        // SAFETY: it is an array or a pair, and each case leaves it whole in one form or the other. The stores
        // cannot fail, since there is room for them.
        unsafe {
            if length == 2 {
                let head = self.element(array, 0).unwrap_or(self.unit());
                self.heap.store(object.start.add(HEAD), head.word())?;
                object.initialise(TAIL, self.unit().word());
                object.initialise(0, Header::PAIR.word());
                return Some(());
            }
            if words > 0 {
                let elements = self.allocate(Header::new(Kind::Elements, 0, words), words)?;
                if let Some(first) = self.place_of_element(array, 0) {
                    elements.start.add(1).copy_from_nonoverlapping(first, old_length);
                }
                fill(elements.start, 1 + old_length..words, self.unit().word());
                self.heap.store(object.start.add(ELEMENTS), self.value_of(elements).word())?;
                object.initialise(0, Header::ARRAY.word());
            }
            object.initialise(LENGTH, Word(length as u64));
        }
        Some(())
    }

    #[inline(always)]
    fn new_elements(self, capacity: usize, element: impl Fn(usize) -> Value<'h>) -> Option<Value<'h>> {
        if capacity >= Header::MAX_WORDS {
            return None;
        }
        let elements = self.allocate(Header::new(Kind::Elements, 0, 1 + capacity), 1 + capacity)?;
        // SAFETY: these are all the words after the header.
        unsafe {
            for index in 0..capacity {
                elements.initialise(1 + index, element(index).word());
            }
            Some(self.value_of(elements))
        }
    }

    /// The size of the object that holds an array's elements. A pair and an empty array have none.
    #[inline(always)]
    fn elements_words(self, array: Value<'h>) -> usize {
        let Some(array) = self.object_of(Kind::Array, array) else { return 0 };
        // SAFETY: that word of an array is zero or a pointer.
        self.object(unsafe { array.value(ELEMENTS) }).map_or(0, |elements| elements.header.words())
    }

    #[inline(always)]
    fn place_of_element(self, array: Value<'h>, index: usize) -> Option<*mut Word> {
        let array = self.object(array)?;
        // SAFETY: the index is checked against the length, and an array that is not empty has its elements.
        unsafe {
            if array.header.is(Kind::Array) {
                return (index < array.length()).then(|| self.elements_of(array).add(1 + index));
            }
            std::hint::cold_path();
            (array.header.is(Kind::Pair) && index < 2).then(|| array.start.add(HEAD + index))
        }
    }
}

impl Object {
    /// An array's length is stored as it is. Only the float model has arrays, and there it passes for a double.
    ///
    /// # Safety
    /// The object is an array, and no pair.
    #[inline(always)]
    pub(super) unsafe fn length(self) -> usize {
        // SAFETY: an array has this word.
        unsafe { self.word(LENGTH) }.0 as usize
    }
}

impl Heap {
    /// Like [`Mutator::lengthen`], for an array that needs large elements. It takes no more than `room` bytes.
    pub fn lengthen_large(&mut self, array: Root, length: usize, room: usize) -> Result<(), Obstacle> {
        let heap = self.mutator();
        let array = heap.get(array);
        let words = heap.lengthening_words(array, length);
        assert!(self.encoding.has_floats() && heap.is_large(words) && words <= Header::MAX_WORDS);
        let (object, old_length) = heap.object(array).zip(heap.array_length(array)).expect("it is an array");
        let first = heap.place_of_element(array, 0).unwrap_or(NonNull::dangling().as_ptr());
        let added = words - heap.elements_words(array);

        let was_large = self.large.has_block_at(first.addr() - WORD_BYTES);
        // SAFETY: the array has this many elements.
        if !was_large && (0..old_length).any(|index| self.young.holds(unsafe { first.add(index).read() })) {
            return Err(Obstacle::YoungElements);
        }
        // SAFETY: the block is filled, the array and the remembered places are made to point into it, and no
        // value borrows the heap. A block is not young, so storing its address needs no write barrier.
        unsafe {
            let block = self.large.grow(first, old_length, words, room).map_err(Obstacle::Room)?;
            fill(block, 1 + old_length..words, self.encoding.immediate(Immediate::Unit));
            if was_large && block.add(1) != first {
                self.move_remembered(first, block.add(1), old_length);
            }
            object.initialise(0, Header::ARRAY.word());
            object.initialise(LENGTH, Word(length as u64));
            object.initialise(ELEMENTS, self.encoding.pointer(block.addr()));
        }
        self.counts.allocated_bytes += (added * WORD_BYTES) as u64;
        Ok(())
    }
}

/// # Safety
/// The object at `start` has these words, and nothing else refers to them.
#[inline(always)]
unsafe fn fill(start: *mut Word, indices: Range<usize>, word: Word) {
    // SAFETY: the heap's pages are always initialised.
    unsafe { std::slice::from_raw_parts_mut(start.add(indices.start), indices.len()) }.fill(word);
}
