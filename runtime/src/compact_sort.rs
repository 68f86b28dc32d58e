//! A sort for lists that are short, mostly in order already, or seldom sorted.
//!
//! The standard library's is faster, but adds 5 KB of code for each type and order, which the web
//! module cannot spare.

use std::cmp::Ordering;

/// A heapsort. It is not stable, and allocates nothing.
pub fn by<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
    if items.is_sorted_by(|a, b| order(a, b).is_le()) {
        return;
    }
    let count = items.len();
    // The first rounds build the heap, and each later one moves its top to the end.
    for round in (0..count + count / 2).rev() {
        let (mut parent, end) = if round >= count { (round - count, count) } else { (0, round) };
        if round < count {
            items.swap(0, end);
        }
        while 2 * parent + 1 < end {
            let left = 2 * parent + 1;
            let child =
                left + usize::from(left + 1 < end && order(&items[left], &items[left + 1]).is_lt());
            if order(&items[parent], &items[child]).is_ge() {
                break;
            }
            items.swap(parent, child);
            parent = child;
        }
    }
}

pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |a, b| key(a).cmp(&key(b)));
}

/// A number that sorts as these do, from the first on. All that sort such keys share the standard library's code.
#[inline]
pub fn wide_key(parts: [u32; 4]) -> u128 {
    parts.into_iter().fold(0, |key, part| key << 32 | u128::from(part))
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_short_list_ends_as_the_standard_library_sorts_it() {
        for length in 0..=6 {
            for digits in 0..6_u32.pow(length) {
                let mut own = Vec::from_iter((0..length).map(|at| digits / 6_u32.pow(at) % 6));
                let mut expected = own.clone();
                super::by(&mut own, Ord::cmp);
                expected.sort();
                assert_eq!(own, expected);
            }
        }
    }
}
