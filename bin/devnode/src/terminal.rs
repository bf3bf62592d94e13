use std::io::Write;

/// Prints to standard output, with colours only if that is a terminal. Unlike `print!`, it ignores a closed pipe.
pub(crate) fn print(text: &str) {
    let mut stream = anstream::AutoStream::new(Vec::new(), anstream::AutoStream::choice(&std::io::stdout()));
    _ = stream.write_all(text.as_bytes());
    _ = std::io::stdout().write_all(&stream.into_inner());
}
