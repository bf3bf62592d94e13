//! The pure operations on words. Most words in real programs are small, so each costly operation looks for that first.

use alloy_primitives::U256;
use alloy_primitives::ruint::Uint;
use revm::bytecode::opcode::*;

/// `a` is the top of the stack. The opcode is one of two operands, apart from `EXP`, or `ISZERO` or `NOT`, which ignore `b`.
#[inline(always)]
pub(crate) fn evaluate(opcode: u8, a: U256, b: U256) -> U256 {
    match opcode {
        ADD => a.wrapping_add(b),
        SUB => a.wrapping_sub(b),
        MUL => a.wrapping_mul(b),
        DIV => divide(a, b).0,
        MOD => divide(a, b).1,
        SDIV => negated_if(is_negative(a) != is_negative(b), divide(magnitude(a), magnitude(b)).0),
        SMOD => negated_if(is_negative(a), divide(magnitude(a), magnitude(b)).1),
        SIGNEXTEND => match small(a) {
            Some(byte @ ..31) => shift_right(shift_left(b, 248 - 8 * byte), 248 - 8 * byte, true),
            _ => b,
        },
        LT | GT | SLT | SGT | EQ | ISZERO => U256::from(holds(opcode, a, b)),
        AND => a & b,
        OR => a | b,
        XOR => a ^ b,
        NOT => !a,
        BYTE => small(a).filter(|&index| index < 32).map_or(U256::ZERO, |index| U256::from(b.byte(31 - index))),
        SHL => shift_left(b, small(a).unwrap_or(256)),
        SHR => shift_right(b, small(a).unwrap_or(256), false),
        SAR => shift_right(b, small(a).unwrap_or(256), true),
        _ => unreachable!("{opcode:#x} is not a pure operation"),
    }
}

/// The opcode is a comparison, or `ISZERO`.
#[inline(always)]
pub(crate) fn holds(opcode: u8, a: U256, b: U256) -> bool {
    let is_below = |a: U256, b: U256| a.overflowing_sub(b).1;
    let is_zero = |word: U256| word.into_limbs().into_iter().fold(0, |bits, limb| bits | limb) == 0;
    const SIGN: U256 = U256::from_limbs([0, 0, 0, 1 << 63]);
    match opcode {
        LT => is_below(a, b),
        GT => is_below(b, a),
        SLT => is_below(a ^ SIGN, b ^ SIGN),
        SGT => is_below(b ^ SIGN, a ^ SIGN),
        EQ => is_zero(a ^ b),
        _ => is_zero(a),
    }
}

#[inline(always)]
pub(crate) fn small(word: U256) -> Option<usize> {
    let [low, b, c, d] = word.into_limbs();
    usize::try_from(low).ok().filter(|_| b | c | d == 0)
}

#[inline(always)]
fn is_negative(word: U256) -> bool {
    word.bit(255)
}

#[inline(always)]
fn negated_if(negates: bool, word: U256) -> U256 {
    let mask = U256::from_limbs([u64::from(negates).wrapping_neg(); 4]);
    (word ^ mask).wrapping_sub(mask)
}

#[inline(always)]
fn magnitude(word: U256) -> U256 {
    negated_if(is_negative(word), word)
}

/// Returns the quotient and the remainder, which are both zero for a divisor of zero.
#[inline(always)]
fn divide(a: U256, b: U256) -> (U256, U256) {
    match (a.into_limbs(), b.into_limbs()) {
        ([a, 0, 0, 0], [b, 0, 0, 0]) if b != 0 => (U256::from(a / b), U256::from(a % b)),
        _ => divide_wide(a, b),
    }
}

#[inline(never)]
fn divide_wide(a: U256, b: U256) -> (U256, U256) {
    match (u128::try_from(a), u128::try_from(b)) {
        (_, Ok(0)) => (U256::ZERO, U256::ZERO),
        (Ok(a), Ok(b)) => (U256::from(a / b), U256::from(a % b)),
        _ => a.div_rem(b),
    }
}

#[inline(always)]
pub(crate) fn shift_left(word: U256, bits: usize) -> U256 {
    let [a, b, c, d] = word.into_limbs();
    let join = |high: u64, low: u64| ((u128::from(high) << 64 | u128::from(low)) << (bits % 64) >> 64) as u64;
    U256::from_limbs(match bits / 64 {
        0 => [join(a, 0), join(b, a), join(c, b), join(d, c)],
        1 => [0, join(a, 0), join(b, a), join(c, b)],
        2 => [0, 0, join(a, 0), join(b, a)],
        3 => [0, 0, 0, join(a, 0)],
        _ => [0; 4],
    })
}

#[inline(always)]
pub(crate) fn shift_right(word: U256, bits: usize, is_signed: bool) -> U256 {
    let [a, b, c, d] = word.into_limbs();
    let fill = u64::from(is_signed && is_negative(word)).wrapping_neg();
    let join = |high: u64, low: u64| ((u128::from(high) << 64 | u128::from(low)) >> (bits % 64)) as u64;
    U256::from_limbs(match bits / 64 {
        0 => [join(b, a), join(c, b), join(d, c), join(fill, d)],
        1 => [join(c, b), join(d, c), join(fill, d), fill],
        2 => [join(d, c), join(fill, d), fill, fill],
        3 => [join(fill, d), fill, fill, fill],
        _ => [fill; 4],
    })
}

#[inline(always)]
pub(crate) fn power(base: U256, exponent: U256) -> U256 {
    match (small(base), small(exponent)) {
        (Some(base @ 2..), Some(exponent)) if base.is_power_of_two() => {
            shift_left(U256::ONE, exponent.saturating_mul(base.trailing_zeros() as usize))
        }
        _ => base.wrapping_pow(exponent),
    }
}

#[inline(always)]
pub(crate) fn add_mod(a: U256, b: U256, modulus: U256) -> U256 {
    let (sum, has_carry) = a.overflowing_add(b);
    let (less, has_borrow) = sum.overflowing_sub(modulus);
    match (has_carry, has_borrow) {
        (false, true) => sum,
        (false, false) | (true, true) if holds(LT, less, modulus) => less,
        _ => a.add_mod(b, modulus),
    }
}

/// The last modulus of `MULMOD`. Curve arithmetic keeps to one, so its reciprocal pays for itself.
#[derive(Default)]
pub(crate) struct Modulus {
    value: U256,
    uses: u8,
    /// `2^512 / value`, once the modulus has been used a few times in a row, if it is over 192 bits long.
    reciprocal: Option<[u64; 5]>,
}

impl Modulus {
    #[inline(always)]
    pub(crate) fn mul_mod(&mut self, a: U256, b: U256, modulus: U256) -> U256 {
        match self.reciprocal.as_ref().filter(|_| holds(EQ, modulus, self.value)) {
            Some(reciprocal) => barrett(product(a.as_limbs(), b.as_limbs(), 0), modulus, reciprocal),
            None => self.learn_and_mul_mod(a, b, modulus),
        }
    }

    #[inline(never)]
    fn learn_and_mul_mod(&mut self, a: U256, b: U256, modulus: U256) -> U256 {
        if let (Ok(a), Ok(b), Ok(modulus @ 1..)) = (u64::try_from(a), u64::try_from(b), u128::try_from(modulus)) {
            return U256::from(u128::from(a) * u128::from(b) % modulus);
        }
        if modulus != self.value {
            *self = Self { value: modulus, ..Self::default() };
        }
        self.uses = self.uses.saturating_add(1);
        if self.uses == 3 && modulus.bit_len() > 193 {
            let quotient = (Uint::<576, 9>::ONE << 512usize) / Uint::<576, 9>::from(modulus);
            self.reciprocal = quotient.as_limbs().first_chunk().copied();
        }
        a.mul_mod(b, modulus)
    }
}

/// The low `N` limbs of a product, without the partial products below limb `first`.
#[inline(always)]
fn product<const A: usize, const B: usize, const N: usize>(a: &[u64; A], b: &[u64; B], first: usize) -> [u64; N] {
    let mut limbs = [0; N];
    for i in 0..A {
        let mut carry = 0;
        for j in 0..B {
            if (first..N).contains(&(i + j)) {
                (limbs[i + j], carry) = a[i].carrying_mul_add(b[j], limbs[i + j], carry);
            }
        }
        if i + B < N {
            limbs[i + B] = carry;
        }
    }
    limbs
}

/// Barrett's reduction (Handbook of Applied Cryptography, 14.42 and 14.44). The estimate of the quotient is at most 3 short.
#[inline(always)]
fn barrett([x0, x1, x2, x3, x4, x5, x6, x7]: [u64; 8], modulus: U256, reciprocal: &[u64; 5]) -> U256 {
    type Wide = Uint<320, 5>;
    let [.., q0, q1, q2, q3, q4]: [u64; 10] = product(&[x3, x4, x5, x6, x7], reciprocal, 3);
    let taken = Wide::from_limbs(product(&[q0, q1, q2, q3, q4], modulus.as_limbs(), 0));
    let [m0, m1, m2, m3] = modulus.into_limbs();
    let mut rest = Wide::from_limbs([x0, x1, x2, x3, x4]).wrapping_sub(taken);
    while let (less, false) = rest.overflowing_sub(Wide::from_limbs([m0, m1, m2, m3, 0])) {
        rest = less;
    }
    let [r0, r1, r2, r3, _] = rest.into_limbs();
    U256::from_limbs([r0, r1, r2, r3])
}

/// If `word` is `2^n`, returns `n`.
pub(crate) fn exact_log2(word: U256) -> Option<usize> {
    word.is_power_of_two().then(|| word.trailing_zeros())
}
