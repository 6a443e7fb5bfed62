//! A hash table with chains, from keys to their places in a list.

use super::filter::Key;

const END: u32 = u32::MAX;

#[derive(Default)]
pub(super) struct Chains {
    heads: Vec<u32>,
    links: Vec<u32>,
    /// The bits of a key that count.
    mask: u64,
}

impl Chains {
    pub(super) fn fill<K: Key>(&mut self, keys: &[K], mask: u64) {
        self.mask = mask;
        self.heads.clear();
        self.heads.resize((2 * keys.len()).next_power_of_two(), END);
        self.links.clear();
        for (index, &key) in (0..).zip(keys) {
            let slot = self.slot(key);
            self.links
                .push(std::mem::replace(&mut self.heads[slot], index));
        }
    }

    /// The places of the keys that equal `key` under the mask, and of a few others.
    #[inline]
    pub(super) fn candidates<K: Key>(&self, key: K) -> impl Iterator<Item = usize> + '_ {
        let place = |link: u32| (link != END).then_some(link as usize);
        std::iter::successors(place(self.heads[self.slot(key)]), move |&index| {
            place(self.links[index])
        })
    }

    #[inline]
    fn slot<K: Key>(&self, key: K) -> usize {
        ((u64::from(K::hash(&K::parts(&[key])[0], self.mask)) * self.heads.len() as u64) >> 32)
            as usize
    }
}
