//! The entropy that Ganache draws from a seed, so that its users keep their accounts.

/// Sixteen draws in [0, 1), each scaled by 255 and truncated.
pub(crate) fn entropy(seed: &str) -> [u8; 16] {
    let mut stream = Rc4::new(&key(seed));
    // The generator drops the start of RC4's stream, which is biased.
    for _ in 0..256 {
        stream.next();
    }
    std::array::from_fn(|_| (stream.fraction() * 255.0) as u8)
}

/// The low byte of each UTF-16 unit. Units past the 256th are mixed into the earlier ones.
fn key(seed: &str) -> Vec<u8> {
    let (mut key, mut smear) = (Vec::<u8>::new(), 0u8);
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
        let (mut table, mut j) = (std::array::from_fn(|at| at as u8), 0u8);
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

    /// Reads bytes as the digits of a fraction until it has 53 significant bits, and cuts off the rest.
    fn fraction(&mut self) -> f64 {
        let (mut digits, mut bits) = (0u64, 0);
        while digits < 1 << 52 {
            digits = digits << 8 | u64::from(self.next());
            bits += 8;
        }
        let excess = digits.ilog2() - 52;
        (digits >> excess) as f64 / 2f64.powi(bits - excess as i32)
    }
}
