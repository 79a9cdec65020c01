//! Random work on the heap, beside the same work on plain Rust data. These tests also run under Miri.

use fastrand::Rng;

use super::testing::{collect, collect_generation, heap};
use super::*;
use crate::model::{Numbers, VariantId};
use crate::vm::word::Int;

const ROUNDS: usize = if cfg!(miri) { 300 } else { 20_000 };

fn collect_now_and_then(heap: &mut Heap, random: &mut Rng) {
    match random.u8(..24) {
        0 => collect_generation(heap, Generation::All),
        1..4 => collect(heap),
        _ => {}
    }
}

/// Collects if it must, as the machine does.
fn reserve(heap: &mut Heap, words: usize) {
    if !heap.has_room_for(words) {
        collect(heap);
    }
}

/// In whichever space the elements belong, as the machine does.
fn lengthen(heap: &mut Heap, array: Root, length: usize) {
    let mutator = heap.mutator();
    if !mutator.is_large(mutator.lengthening_words(mutator.get(array), length)) {
        return mutator.lengthen(mutator.get(array), length).unwrap();
    }
    if let Err(Obstacle::YoungElements) = heap.lengthen_large(array, length, usize::MAX) {
        collect(heap);
        heap.lengthen_large(array, length, usize::MAX).unwrap();
    }
}

fn empty_array(heap: &Heap) -> Root {
    heap.mutator().root(heap.mutator().new_array(0, |_| unreachable!()).unwrap())
}

#[test]
fn joined_strings_keep_their_bytes_however_they_share_buffers() {
    for numbers in [Numbers::Wrapping, Numbers::Float] {
        let (mut heap, mut random) = (heap(numbers), Rng::with_seed(1));
        let mut strings: Vec<(Root, Vec<u8>)> = Vec::new();
        for round in 0..ROUNDS / 10 {
            let bytes: Vec<u8> = (0..random.usize(..40)).map(|_| random.u8(..)).collect();
            reserve(&mut heap, 4 << 10);
            let mutator = heap.mutator();
            let piece = mutator.new_text(bytes.len(), |text| text.copy_from_slice(&bytes)).unwrap();
            let mut made = (piece, bytes);
            if round % 200 != 0 {
                // Mostly the latest string, so that series form, and now and then an earlier one.
                let age = if random.u8(..8) == 0 { random.usize(..strings.len().min(5)) } else { 0 };
                let (root, base) = &strings[strings.len() - 1 - age];
                let mut parts = [(mutator.get(*root), base.clone()), made];
                if random.u8(..3) == 0 {
                    parts.reverse();
                }
                let [(left, front), (right, back)] = parts;
                if mutator.cost_of_join(left, right).is_none() {
                    mutator.flatten(left).or_else(|| mutator.flatten(right)).unwrap();
                }
                let joined =
                    mutator.join_short(left, right).or_else(|| mutator.join(left, right, usize::MAX));
                made = (joined.unwrap(), [front, back].concat());
            }
            strings.push((mutator.root(made.0), made.1));
            collect_now_and_then(&mut heap, &mut random);
        }
        let mut ropes = 0;
        for (root, bytes) in strings {
            reserve(&mut heap, 4 << 10);
            let mutator = heap.mutator();
            let string = mutator.get(root);
            assert_eq!(mutator.start_of_text(string, bytes.len() / 2), bytes[..bytes.len() / 2]);
            ropes += usize::from(mutator.flatten(string).is_some());
            assert_eq!(mutator.text(string), Some(&bytes[..]));
        }
        assert!(ropes > 0 || cfg!(miri));
    }
}

#[test]
fn appending_at_either_end_copies_a_linear_amount() {
    let heap = heap(Numbers::Wrapping);
    let mutator = heap.mutator();
    let piece = mutator.new_text(8, |text| text.fill(b'x')).unwrap();
    let (mut text, mut copied, count) = (piece, 0, if cfg!(miri) { 100 } else { 1500 });
    for round in 0..count {
        let (left, right) = if round % 2 == 0 { (text, piece) } else { (piece, text) };
        copied += mutator.cost_of_join(left, right).unwrap().1;
        text = mutator.join(left, right, usize::MAX).unwrap();
    }
    assert!(copied < 30 * 8 * count, "{copied} bytes were copied");
}

#[test]
fn arrays_keep_their_elements_as_they_grow_and_age() {
    let (mut heap, mut random) = (heap(Numbers::Float), Rng::with_seed(2));
    // An element is another array, by its number, or unit.
    let mut arrays: Vec<(Root, Vec<Option<usize>>)> = Vec::new();
    for _ in 0..ROUNDS {
        reserve(&mut heap, 256);
        let mutator = heap.mutator();
        if arrays.is_empty() || random.u8(..4) == 0 {
            let length = random.usize(..4);
            arrays.push((
                mutator.root(mutator.new_array(length, |_| mutator.unit()).unwrap()),
                vec![None; length],
            ));
            continue;
        }
        let mut recent = || arrays.len() - 1 - random.usize(..arrays.len().min(50));
        let (target, element) = (recent(), recent());
        let gap = if random.u8(..4) == 0 { 30 } else { 2 };
        let index = random.usize(..arrays[target].1.len().min(100) + gap);
        if index >= arrays[target].1.len() {
            lengthen(&mut heap, arrays[target].0, index + 1);
            arrays[target].1.resize(index + 1, None);
        }
        let mutator = heap.mutator();
        mutator.set_element(mutator.get(arrays[target].0), index, mutator.get(arrays[element].0)).unwrap();
        arrays[target].1[index] = Some(element);
        collect_now_and_then(&mut heap, &mut random);
    }
    let mutator = heap.mutator();
    for (root, elements) in &arrays {
        let array = mutator.get(*root);
        assert_eq!(
            (mutator.array_length(array), mutator.is_pair(array)),
            (Some(elements.len()), elements.len() == 2)
        );
        for (index, element) in elements.iter().enumerate() {
            let expected = element.map_or(mutator.unit(), |other| mutator.get(arrays[other].0));
            assert_eq!(mutator.element(array, index), Some(expected));
        }
        assert_eq!(mutator.element(array, elements.len()), None);
    }
}

#[test]
fn large_elements_that_move_keep_their_young_values() {
    let mut heap = heap(Numbers::Float);
    let array = empty_array(&heap);
    let indices = (5..if cfg!(miri) { 10 } else { 20 }).map(|power| 1 << power);
    for index in indices.clone() {
        lengthen(&mut heap, array, index + 1);
        let mutator = heap.mutator();
        let cell = mutator.new_cell(mutator.float(index as f64)).unwrap();
        mutator.set_element(mutator.get(array), index, cell).unwrap();
    }
    assert_eq!(heap.counts().minor_collections, 0);
    collect(&mut heap);
    let mutator = heap.mutator();
    for index in indices {
        let cell = mutator.element(mutator.get(array), index).unwrap();
        assert_eq!(mutator.cell_content(cell), Some(mutator.float(index as f64)));
    }
}

#[test]
#[cfg(all(target_os = "linux", not(miri)))]
fn a_dead_array_leaves_its_pages_to_the_next_which_gives_back_the_rest() {
    let mut heap = heap(Numbers::Float);
    let empty = heap.reserved_bytes();
    let dead = empty_array(&heap);
    lengthen(&mut heap, dead, 200_000);
    heap.clear_roots();
    collect_generation(&mut heap, Generation::All);

    let array = empty_array(&heap);
    assert!(matches!(heap.lengthen_large(array, 200_001, 0), Err(Obstacle::Room(_))));
    heap.lengthen_large(array, 50_000, 0).unwrap();
    assert_eq!(heap.mutator().element(heap.mutator().get(array), 49_999), Some(heap.mutator().unit()));
    collect_generation(&mut heap, Generation::All);
    collect_generation(&mut heap, Generation::All);
    assert!((400_000..401_000).contains(&(heap.reserved_bytes() - empty)));
}

#[test]
fn an_old_cell_keeps_a_young_list_alive() {
    let (mut heap, mut random) = (heap(Numbers::Exact), Rng::with_seed(3));
    // SAFETY: the header has two fields.
    let cons = unsafe { Blueprint::variant(Header::variant(VariantId(7), 2), 2) };
    let cell = heap.mutator().root(heap.mutator().new_cell(heap.mutator().unit()).unwrap());
    for number in 0..ROUNDS / 10 {
        reserve(&mut heap, 3);
        let mutator = heap.mutator();
        let fields = [mutator.int(Int::new(number as i64)), mutator.cell_content(mutator.get(cell)).unwrap()];
        mutator.set_cell(mutator.get(cell), mutator.build(cons, |index| fields[index]).unwrap()).unwrap();
        collect_now_and_then(&mut heap, &mut random);
    }
    let mutator = heap.mutator();
    let mut list = mutator.cell_content(mutator.get(cell)).unwrap();
    for number in (0..ROUNDS / 10).rev() {
        let fields = mutator.fields(list, cons).unwrap();
        assert_eq!(fields[0], mutator.int(Int::new(number as i64)));
        list = fields[1];
    }
    assert_eq!(list, mutator.unit());
}

#[test]
fn a_store_fails_rather_than_go_unremembered() {
    let mut heap = heap(Numbers::Float);
    let length = if cfg!(miri) { 4200 } else { 10_000 };
    let array = heap.mutator().root(heap.mutator().new_array(length, |_| heap.mutator().unit()).unwrap());
    collect(&mut heap);
    let mut refusals = 0;
    for index in 0..length {
        let store = |mutator: Mutator| {
            mutator.set_element(mutator.get(array), index, mutator.new_cell(mutator.float(index as f64))?)
        };
        if store(heap.mutator()).is_none() {
            refusals += 1;
            collect(&mut heap);
            store(heap.mutator()).unwrap();
        }
    }
    collect(&mut heap);
    let mutator = heap.mutator();
    assert!(refusals > 0);
    for index in 0..length {
        let cell = mutator.element(mutator.get(array), index).unwrap();
        assert_eq!(mutator.cell_content(cell), Some(mutator.float(index as f64)));
    }
}
