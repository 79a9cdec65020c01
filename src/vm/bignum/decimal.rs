//! The digits of a huge number, in steps between which a time-out or Ctrl-C can be seen.

use num_bigint::BigUint;

/// A piece of this many digits converts in a few milliseconds.
const PIECE_DIGITS: usize = 1 << 14;

/// Halves the number until its pieces are short. `look` is called before each long step, and can end them.
pub fn decimal<E>(number: BigUint, look: &mut dyn FnMut() -> Result<(), E>) -> Result<String, E> {
    // Each is the square of the one before, and the square of the last exceeds the number.
    let mut powers = vec![BigUint::from(10_u32).pow(PIECE_DIGITS as u32)];
    while let Some(last) = powers.last().filter(|last| 2 * (last.bits() - 1) < number.bits()) {
        look()?;
        powers.push(last * last);
    }
    let mut digits = String::new();
    // Each part is less than the square of the last of the first so many powers.
    let mut parts = vec![(number, powers.len())];
    while let Some((part, count)) = parts.pop() {
        look()?;
        match powers[..count].last() {
            Some(power) => {
                let high = &part / power;
                look()?;
                let low = part - &high * power;
                parts.extend([(low, count - 1), (high, count - 1)]);
            }
            None if !digits.is_empty() => digits += &format!("{part:0PIECE_DIGITS$}"),
            None if part != BigUint::ZERO => digits = part.to_string(),
            None => {}
        }
    }
    Ok(if digits.is_empty() { "0".into() } else { digits })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_digits_are_those_of_one_conversion() {
        let power = |base: u32, exponent: usize| BigUint::from(base).pow(exponent as u32);
        let round = power(10, 2 * PIECE_DIGITS);
        for number in [BigUint::ZERO, power(3, 5), power(3, 200_000), &round - 1_u32, &round + 7_u32, round] {
            assert_eq!(decimal::<()>(number.clone(), &mut || Ok(())), Ok(number.to_string()));
        }
    }

    #[test]
    fn a_look_can_end_it() {
        assert_eq!(decimal(BigUint::from(3_u32).pow(200_000), &mut || Err("late")), Err("late"));
    }
}
