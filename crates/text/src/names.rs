//! Checks on names that users write: keys in their files, and Solidity's types.

/// The most array dimensions in one type. The ABI parser recurses once for each, with no limit of its own.
const MAX_DIMENSIONS: usize = 32;
/// The same for a whole signature, whose tuples may nest.
const MAX_DIMENSIONS_IN_SIGNATURE: usize = 256;

/// Returns the one of `known` that `word` is probably a misspelling of.
pub fn closest<'k>(word: &str, known: &[&'k str]) -> Option<&'k str> {
    let plain = |text: &str| text.replace(['_', '-', ' '], "").to_ascii_lowercase();
    let word = Some(plain(word)).filter(|word| word.len() <= 64)?;
    // Names such as `eip150Block` and `eip150Hash`, or `bpo5Time` and `bpo6Time`, differ on purpose.
    let digits = |text: &str| text.chars().filter(char::is_ascii_digit).collect::<String>();
    let alike = known.iter().filter(|name| digits(name) == digits(&word));
    let distances = alike.map(|&name| (strsim::osa_distance(&word, &plain(name)), name));
    distances.filter(|&(distance, name)| distance <= 1 + usize::from(name.len() > 6)).min().map(|(_, name)| name)
}

/// Refuses an object whose `keys` include a misspelling of a known key that it lacks. Other unknown keys pass.
pub fn check_spelling(keys: &[&str], known: &[&str]) -> Result<(), String> {
    for key in keys.iter().filter(|key| !known.contains(key)) {
        if let Some(meant) = closest(key, known).filter(|meant| !keys.contains(meant)) {
            return Err(format!("it has the unknown key {key:?}: is that {meant:?}?"));
        }
    }
    Ok(())
}

/// Refuses a type, or a function's signature, that has too many array dimensions to be parsed safely.
pub fn check_type(text: &str) -> Result<(), String> {
    let limit = if text.contains('(') { MAX_DIMENSIONS_IN_SIGNATURE } else { MAX_DIMENSIONS };
    match text.matches('[').count() {
        count if count > limit => Err(format!("{text:.40}… has {count} array dimensions, and the most is {limit}")),
        _ => Ok(()),
    }
}
