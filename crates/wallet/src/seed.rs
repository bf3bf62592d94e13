//! Reproduces how Ganache derives mnemonic entropy from a seed string, so that a seed gives the same accounts.

/// Returns 16 bytes of entropy. Each is a pseudorandom number in [0, 1), multiplied by 255 and truncated.
pub(crate) fn entropy(seed: &str) -> [u8; 16] {
    let mut stream = Rc4::new(&key(seed));
    // Ganache's generator discards the first 256 bytes of the RC4 keystream, which are biased.
    for _ in 0..256 {
        stream.next();
    }
    std::array::from_fn(|_| (stream.fraction() * 255.0) as u8)
}

/// Builds the RC4 key from the low byte of each UTF-16 code unit. Units past the 256th are mixed into earlier bytes.
fn key(seed: &str) -> Vec<u8> {
    let mut key = Vec::<u8>::new();
    let mut smear = 0u8;
    for (at, unit) in seed.encode_utf16().enumerate() {
        match key.get_mut(at % 256) {
            Some(byte) => {
                smear ^= byte.wrapping_mul(19);
                *byte = smear.wrapping_add(unit as u8);
            }
            None => key.push(unit as u8),
        }
    }
    if key.is_empty() { vec![0] } else { key }
}

struct Rc4 {
    table: [u8; 256],
    i: u8,
    j: u8,
}

impl Rc4 {
    fn new(key: &[u8]) -> Self {
        let mut table = std::array::from_fn(|at| at as u8);
        let mut j = 0u8;
        for at in 0..256 {
            j = j.wrapping_add(table[at]).wrapping_add(key[at % key.len()]);
            <[u8]>::swap(&mut table, at, j.into());
        }
        Self { table, i: 0, j: 0 }
    }

    fn next(&mut self) -> u8 {
        self.i = self.i.wrapping_add(1);
        self.j = self.j.wrapping_add(self.table[usize::from(self.i)]);
        self.table.swap(self.i.into(), self.j.into());
        self.table[usize::from(self.table[usize::from(self.i)].wrapping_add(self.table[usize::from(self.j)]))]
    }

    /// Returns a number in [0, 1), by reading keystream bytes as base-256 digits and truncating to 53 significant bits.
    fn fraction(&mut self) -> f64 {
        let mut digits = 0u64;
        let mut bits = 0;
        while digits < 1 << 52 {
            digits = digits << 8 | u64::from(self.next());
            bits += 8;
        }
        let excess = digits.ilog2() - 52;
        (digits >> excess) as f64 / 2f64.powi(bits - excess as i32)
    }
}
