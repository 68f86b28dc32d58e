//! Which library this is.

use std::ffi::c_char;

/// The version of this header. It grows whenever something is added, and nothing is ever taken away.
pub const EW_API_VERSION: u32 = 1;

/// The EW_API_VERSION that the library was built with. A program needs that of its header, or a later one.
#[unsafe(no_mangle)]
pub extern "C" fn ew_api_version() -> u32 {
    EW_API_VERSION
}

/// The release, such as "0.1.0". Equal bits are promised within one. It is valid for ever.
#[unsafe(no_mangle)]
pub extern "C" fn ew_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
