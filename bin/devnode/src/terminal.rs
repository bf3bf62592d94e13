use std::io::Write;

/// Unlike `print!`, this minds no closed pipe. Only a terminal gets the colours.
pub(crate) fn print(text: &str) {
    let mut stream = anstream::AutoStream::new(Vec::new(), anstream::AutoStream::choice(&std::io::stdout()));
    _ = stream.write_all(text.as_bytes());
    _ = std::io::stdout().write_all(&stream.into_inner());
}
