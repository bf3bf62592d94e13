//! Keccak-256 of several messages at once, one in each lane of AVX2's registers.

use alloy_primitives::{B256, keccak256};

pub(super) const LANES: usize = 4;

/// Hashes up to [`LANES`] messages, and returns the hashes in order. With AVX2, the longest message sets the time.
pub(super) fn keccak256_each(messages: &[&[u8]]) -> [B256; LANES] {
    #[cfg(target_arch = "x86_64")]
    if messages.len() > 1 && is_x86_feature_detected!("avx2") {
        // SAFETY: the function's only requirement is AVX2, which the condition above has detected.
        #[expect(unsafe_code)]
        return unsafe { avx2::keccak256_each(messages) };
    }
    std::array::from_fn(|lane| messages.get(lane).map(keccak256).unwrap_or_default())
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;
    use std::array::from_fn;

    use super::{B256, LANES};

    /// The rate of the Keccak-256 sponge: the number of bytes absorbed per permutation.
    const RATE: usize = 136;

    /// One Keccak state per SIMD lane. The word at column `x` and row `y` has the index `x + 5 * y`.
    type Sponges = [__m256i; 25];

    #[target_feature(enable = "avx2")]
    pub(super) fn keccak256_each(messages: &[&[u8]]) -> [B256; LANES] {
        let mut sponges = [_mm256_setzero_si256(); 25];
        let mut hashes = [B256::ZERO; LANES];
        let longest = messages.iter().map(|message| message.len()).max().unwrap_or_default();
        for start in (0..=longest).step_by(RATE) {
            let rests: [_; LANES] = from_fn(|lane| messages.get(lane)?.get(start..));
            let blocks = rests.map(|rest| first_block(rest.unwrap_or_default()));
            for (index, word) in sponges[..RATE / 8].iter_mut().enumerate() {
                let read = |lane: usize| i64::from_le_bytes(blocks[lane].as_chunks().0[index]);
                *word = _mm256_xor_si256(*word, _mm256_setr_epi64x(read(0), read(1), read(2), read(3)));
            }
            permute(&mut sponges);
            for lane in (0..LANES).filter(|&lane| rests[lane].is_some_and(|rest| rest.len() < RATE)) {
                for (bytes, &word) in hashes[lane].as_chunks_mut().0.iter_mut().zip(&sponges) {
                    *bytes = split(word)[lane].to_le_bytes();
                }
            }
        }
        hashes
    }

    /// Returns the first `RATE` bytes of `rest`, with Keccak's padding added if `rest` is shorter than that.
    fn first_block(rest: &[u8]) -> [u8; RATE] {
        rest.first_chunk().copied().unwrap_or_else(|| {
            let mut block = [0; RATE];
            block[..rest.len()].copy_from_slice(rest);
            block[rest.len()] = 1;
            block[RATE - 1] |= 0x80;
            block
        })
    }

    #[target_feature(enable = "avx2")]
    fn split(word: __m256i) -> [i64; LANES] {
        [
            _mm256_extract_epi64::<0>(word),
            _mm256_extract_epi64::<1>(word),
            _mm256_extract_epi64::<2>(word),
            _mm256_extract_epi64::<3>(word),
        ]
    }

    /// Keccak-f\[1600\] (FIPS 202, section 3).
    #[target_feature(enable = "avx2")]
    fn permute(sponges: &mut Sponges) {
        /// Builds an array by evaluating an expression for the indexes 0 to 4, each as a compile-time constant.
        macro_rules! five {
            ($index:ident => $value:expr) => { five!($index => $value; 0 1 2 3 4) };
            ($index:ident => $value:expr; $($each:literal)*) => { [$({ const $index: usize = $each; $value }),*] };
        }
        macro_rules! rotate {
            ($word:expr, $bits:expr) => {{
                let word = $word;
                _mm256_or_si256(_mm256_slli_epi64::<{ $bits }>(word), _mm256_srli_epi64::<{ 64 - $bits }>(word))
            }};
        }
        let xor = |a, b| _mm256_xor_si256(a, b);
        let mut rows = five!(Y => five!(X => sponges[X + 5 * Y]));
        for constant in ROUND_CONSTANTS {
            let parity = five!(X => xor(xor(xor(rows[0][X], rows[1][X]), xor(rows[2][X], rows[3][X])), rows[4][X]));
            let theta = five!(X => xor(parity[(X + 4) % 5], rotate!(parity[(X + 1) % 5], 1)));
            rows = five!(Y => {
                let moved = five!(X => {
                    const FROM: usize = (X + 3 * Y) % 5;
                    rotate!(xor(rows[X][FROM], theta[FROM]), ROTATIONS[X][FROM])
                });
                five!(X => xor(moved[X], _mm256_andnot_si256(moved[(X + 1) % 5], moved[(X + 2) % 5])))
            });
            rows[0][0] = xor(rows[0][0], _mm256_set1_epi64x(constant));
        }
        sponges.copy_from_slice(rows.as_flattened());
    }

    /// The rotation offsets of the rho step, by row and column (FIPS 202, section 3.2.2).
    const ROTATIONS: [[i32; 5]; 5] = {
        let mut rotations = [[0; 5]; 5];
        let mut x = 1;
        let mut y = 0;
        let mut step = 1;
        while step <= 24 {
            rotations[y][x] = step * (step + 1) / 2 % 64;
            (x, y, step) = (y, (2 * x + 3 * y) % 5, step + 1);
        }
        rotations
    };

    /// The round constants of the iota step. Each takes seven output bits of an LFSR (FIPS 202, section 3.2.5).
    const ROUND_CONSTANTS: [i64; 24] = {
        let mut constants = [0; 24];
        let mut register = 1u8;
        let mut step = 0;
        while step < 24 * 7 {
            constants[step / 7] |= ((register & 1) as i64) << ((1 << (step % 7)) - 1);
            (register, step) = ((register << 1) ^ ((register >> 7) * 0x71), step + 1);
        }
        constants
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_lane_has_its_own_hash_at_every_length() {
        let mut random = fastrand::Rng::with_seed(1);
        let bytes: Vec<u8> = std::iter::repeat_with(|| random.u8(..)).take(2000).collect();
        for (length, count) in (0..600).flat_map(|length| (1..=LANES).map(move |count| (length, count))) {
            let mut messages: Vec<_> = (0..count).map(|lane| &bytes[lane * 300..][..random.usize(..600)]).collect();
            messages[length % count] = &bytes[7..][..length];
            let expected: Vec<_> = messages.iter().map(keccak256).collect();
            assert_eq!(keccak256_each(&messages)[..count], expected, "{count} messages, one of {length} bytes");
        }
    }
}
