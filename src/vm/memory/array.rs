//! Arrays, which grow, and pairs, which are the arrays of length 2.
//!
//! A pair holds its two elements itself. Any other array holds its length and a pointer to its elements.
//! Both take three words, so an array changes from one form to the other in place and keeps its identity.
//! For that reason nothing here lends out a reference to an array's words.

use super::header::{Header, Kind};
use super::value::{Mutator, Object, Value};
use crate::vm::word::{Int, Word};

const HEAD: usize = 1;
const TAIL: usize = 2;
const LENGTH: usize = 1;
const ELEMENTS: usize = 2;
/// The capacity that a pair gets when it grows.
const LEAST_CAPACITY: usize = 7;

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
        let elements = if length == 0 { Word(0) } else { self.new_elements(length, element)?.word() };
        let array = self.allocate(Header::ARRAY, Self::PAIR_WORDS)?;
        // SAFETY: these are all the words after the header.
        unsafe {
            array.initialise(LENGTH, Int::new(length as i64).word());
            array.initialise(ELEMENTS, elements);
            Some(self.value_of(array))
        }
    }

    #[inline(always)]
    pub fn array_length(self, array: Value<'h>) -> Option<usize> {
        let array = self.object(array)?;
        if array.header.is(Kind::Array) {
            // SAFETY: an array has a length.
            Some(unsafe { array.count(LENGTH) })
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

    /// Replaces an element that the array has already.
    #[inline(always)]
    pub fn set_element(self, array: Value<'h>, index: usize, element: Value<'h>) -> Option<()> {
        // SAFETY: an element is a traced word of an object.
        unsafe { self.heap.store(self.place_of_element(array, index)?, element.word()) }
    }

    /// The words that lengthening an array allocates: none while it has the capacity.
    #[inline(always)]
    pub fn lengthening_words(self, array: Value<'h>, length: usize) -> usize {
        let capacity = self.elements(array).map_or(0, |elements| elements.header.words() - 1);
        if length <= capacity || length == 2 {
            0
        } else if length == 1 {
            2
        } else {
            // Growing by half keeps a series of appends linear.
            length.max(LEAST_CAPACITY).max(capacity + capacity / 2).saturating_add(1)
        }
    }

    /// Makes an array longer, with unit for the new elements. If it succeeds, so does one `set_element` next.
    #[inline(always)]
    pub fn lengthen(self, array: Value<'h>, length: usize) -> Option<()> {
        let words = self.lengthening_words(array, length);
        if length <= self.array_length(array)? || words > Header::MAX_WORDS || !self.heap.has_room_for(words)
        {
            return None;
        }
        let object = self.object(array)?;
        let element = |index| self.element(array, index).unwrap_or(self.unit());
        // SAFETY: it is an array or a pair, and each case leaves it whole in one form or the other. The stores
        // cannot fail, since there is room for them.
        unsafe {
            if length == 2 {
                let head = element(0);
                self.heap.store(object.start.add(HEAD), head.word())?;
                object.initialise(TAIL, self.unit().word());
                object.initialise(0, Header::PAIR.word());
                return Some(());
            }
            if words > 0 {
                let elements = self.new_elements(words - 1, element)?;
                self.heap.store(object.start.add(ELEMENTS), elements.word())?;
                object.initialise(0, Header::ARRAY.word());
            }
            object.initialise(LENGTH, Int::new(length as i64).word());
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

    /// The object that holds the elements of an array that is neither empty nor a pair.
    #[inline(always)]
    fn elements(self, array: Value<'h>) -> Option<Object> {
        // SAFETY: that word of an array is zero or a pointer.
        self.object(unsafe { self.object_of(Kind::Array, array)?.value(ELEMENTS) })
    }

    #[inline(always)]
    fn place_of_element(self, array: Value<'h>, index: usize) -> Option<*mut Word> {
        let array = self.object(array)?;
        // SAFETY: the index is checked against the length, and an array that is not empty has its elements.
        unsafe {
            if array.header.is(Kind::Array) && index < array.count(LENGTH) {
                let first = array.word(ELEMENTS).0.wrapping_add(self.encoding().offset_of_word(1));
                Some(std::ptr::with_exposed_provenance_mut::<Word>(first as usize).add(index))
            } else if array.header.is(Kind::Pair) && index < 2 {
                Some(array.start.add(HEAD + index))
            } else {
                None
            }
        }
    }
}
