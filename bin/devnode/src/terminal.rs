use std::io::Write;

use anstream::ColorChoice;
use anstream::adapter::strip_str;

/// Prints to standard output, with colours only if that is a terminal. Unlike `print!`, it ignores a closed pipe.
pub(crate) fn print(text: &str) {
    // Making the stream also switches a Windows console to escape codes.
    let mut stream = anstream::stdout();
    _ = match stream.current_choice() {
        // The stream would write each run of plain text by itself.
        ColorChoice::Never => std::io::stdout().write_all(strip_str(text).to_string().as_bytes()),
        _ => stream.write_all(text.as_bytes()),
    };
}
