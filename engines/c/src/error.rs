//! Codes, messages, and the barrier that no panic crosses.

use emberwire_runtime::render::RenderError;
use emberwire_runtime::{LoadError, NameError, SnapshotError};
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// How a call ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum EwResult {
    /// It did what was asked.
    Ok = 0,
    /// A pointer that is needed was null.
    NullPointer = 1,
    /// A handle names nothing, or nothing any more.
    StaleHandle = 2,
    /// An index, a size, an enumeration or a text is out of range.
    InvalidArgument = 3,
    /// Another call is using the object.
    Busy = 4,
    /// A plan or a graph is missing, cannot be read, or is damaged.
    BadEffect = 5,
    /// The effect has no parameter or event of that name, or the value does not fit it.
    BadName = 6,
    /// A snapshot is damaged, too new, or of another effect.
    BadSnapshot = 7,
    /// The graphics driver cannot do what is needed.
    Graphics = 8,
    /// A fault in the library. The object that the call was changing can now only be freed.
    Internal = 9,
}

#[derive(Debug)]
pub struct Error {
    code: EwResult,
    message: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(code: EwResult, message: impl ToString) -> Self {
        Self { code, message: message.to_string() }
    }

    pub fn invalid(message: impl ToString) -> Self {
        Self::new(EwResult::InvalidArgument, message)
    }
}

macro_rules! codes {
    ($($error:ty => $code:ident,)+) => {$(
        impl From<$error> for Error {
            fn from(error: $error) -> Self {
                Self::new(EwResult::$code, error)
            }
        }
    )+};
}

codes! {
    LoadError => BadEffect,
    NameError => BadName,
    SnapshotError => BadSnapshot,
    RenderError => Graphics,
}

/// An item by an index that the game gave.
pub fn item<'a, T>(items: &'a [T], index: usize, noun: &str) -> Result<&'a T> {
    let count = items.len();
    items
        .get(index)
        .ok_or_else(|| Error::invalid(format!("there is no {noun} {index} among {count}")))
}

/// A zero inside would cut it short.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\u{fffd}")).unwrap_or_default()
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// The body of every function that can fail.
pub fn call(body: impl FnOnce() -> Result<()>) -> EwResult {
    let outcome = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("unknown");
        Err(Error::new(EwResult::Internal, format!("a fault in Emberwire: {text}")))
    });
    let Err(Error { code, message }) = outcome else { return EwResult::Ok };
    // A thread that is ending may have dropped its message already.
    _ = MESSAGE.try_with(|last| last.replace(c_string(&message)));
    code
}

/// Why the last call that failed on this thread did. It is never null, and is valid until the next one
/// fails there.
#[unsafe(no_mangle)]
pub extern "C" fn ew_error_message() -> *const c_char {
    MESSAGE.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
