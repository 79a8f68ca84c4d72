//! Sorting in place, without allocation.

use crate::target::SMALL_DEVICE;

/// The core library's sort is the faster, and a heap sort is a tenth of its size.
pub(crate) fn sort<T: Ord>(items: &mut [T]) {
    if SMALL_DEVICE { heap_sort(items) } else { items.sort_unstable() }
}

fn heap_sort<T: Ord>(items: &mut [T]) {
    for root in (0..items.len() / 2).rev() {
        sink(items, root);
    }
    for last in (1..items.len()).rev() {
        items.swap(0, last);
        sink(&mut items[..last], 0);
    }
}

/// Moves the item at `parent` down until no child is greater.
fn sink<T: Ord>(heap: &mut [T], mut parent: usize) {
    while parent < heap.len() / 2 {
        let mut child = 2 * parent + 1;
        if child + 1 < heap.len() && heap[child] < heap[child + 1] {
            child += 1;
        }
        if heap[parent] >= heap[child] {
            return;
        }
        heap.swap(parent, child);
        parent = child;
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    #[test]
    fn the_heap_sort_agrees_with_the_core_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for len in 0..200 {
            let mut items: Vec<u8> = (0..len).map(|_| random.u8(..50)).collect();
            let mut sorted = items.clone();
            sorted.sort_unstable();
            super::heap_sort(&mut items);
            assert_eq!(items, sorted);
        }
    }
}
