//! The explorer page, as the files that a server hands out.
//!
//! Its source is in `packages/explorer`. The bundle is committed, so that building devnode needs no Node. This crate is internal to
//! devnode, with no stable interface.

/// The page loads nothing from outside, and no other page may frame its controls.
pub const CONTENT_SECURITY_POLICY: &str =
    "default-src 'self'; connect-src 'self' ws: wss:; img-src 'self' data:; frame-ancestors 'none'";

/// The content type and text of the file at a path. The path has no trailing slash. A branch has the page too.
pub fn file(path: &str) -> Option<(&'static str, &'static str)> {
    let is_page = matches!(path, "" | "/index.html") || path.starts_with("/branch/");
    Some(match path {
        "/explorer.js" => ("text/javascript; charset=utf-8", include_str!("../assets/explorer.js")),
        "/explorer.css" => ("text/css; charset=utf-8", include_str!("../assets/explorer.css")),
        _ if is_page => ("text/html; charset=utf-8", include_str!("../assets/index.html")),
        _ => return None,
    })
}
