//! Hashes that no release of Rust can change.

use std::hash::{Hash, Hasher};

/// FNV-1a. Seeds, fingerprints and the checksums in suites come from it, so it must never change.
pub fn stable_hash(bytes: impl IntoIterator<Item = u8>) -> u64 {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.into_iter().fold(0xcbf2_9ce4_8422_2325, step)
}

/// A short name for a value, to tell it from others within one search.
pub fn hash_of(value: impl Hash) -> u64 {
    let mut hasher = Mixer(0);
    value.hash(&mut hasher);
    hasher.finish()
}

/// The output function of SplitMix64, applied to each word.
struct Mixer(u64);

impl Hasher for Mixer {
    fn finish(&self) -> u64 {
        self.0
    }

    fn write(&mut self, bytes: &[u8]) {
        self.write_u64(stable_hash(bytes.iter().copied()));
    }

    fn write_u64(&mut self, word: u64) {
        let mixed = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15) ^ word;
        let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        self.0 = mixed ^ mixed >> 31;
    }

    fn write_usize(&mut self, word: usize) {
        self.write_u64(word as u64);
    }
}

#[test]
fn the_stable_hash_has_its_published_values() {
    assert_eq!(
        [stable_hash(*b"a"), stable_hash(*b"foobar")],
        [0xaf63_dc4c_8601_ec8c, 0x8594_4171_f739_67e8]
    );
}
