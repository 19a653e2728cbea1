//! Turns a panic into text that says where it happened.

use std::cell::RefCell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    /// Set while [`catch`] runs on this thread, and then filled by the hook.
    static CAUGHT: RefCell<Option<String>> = const { RefCell::new(None) };
}

pub fn catch<T>(run: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            let message = info.payload_as_str().unwrap_or("no message");
            // A line of the standard library says little, and changes with the compiler.
            let place =
                info.location().filter(|at| !at.file().starts_with("/rustc/") && !at.file().starts_with("library/"));
            let place = place.map(|at| format!(" (at {}:{})", within_crate(at.file()), at.line()));
            CAUGHT.with_borrow_mut(|caught| match caught {
                Some(text) => *text = format!("panic: {message}{}", place.unwrap_or_default()),
                None => usual(info),
            });
        }));
    });
    CAUGHT.set(Some("panic".into()));
    let result = panic::catch_unwind(AssertUnwindSafe(run));
    let text = CAUGHT.take().unwrap_or_default();
    result.map_err(|_| text)
}

/// Drops the folders above a crate, so that a baseline reads the same on any machine.
fn within_crate(file: &str) -> String {
    let parts: Vec<_> = file.split(['/', '\\']).collect();
    let source = parts.iter().rposition(|&part| part == "src").unwrap_or(0);
    parts[source.saturating_sub(1)..].join("/")
}

#[test]
fn a_path_starts_at_its_crate() {
    assert_eq!(within_crate("/home/me/.cargo/registry/src/any/mix-1.0.0/src/a/b.rs"), "mix-1.0.0/src/a/b.rs");
    assert_eq!(within_crate(r"C:\mix\src\lib.rs"), "mix/src/lib.rs");
    assert_eq!(within_crate("src/main.rs"), "src/main.rs");
}
