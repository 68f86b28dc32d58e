//! Checked reads and writes through the game's pointers. Each names its argument when it fails.

use crate::error::{Error, EwResult, Result};
use std::ffi::{CStr, c_char, c_void};
use std::mem::MaybeUninit;

/// A larger `size` was never set.
const LARGEST_STRUCT: usize = 4096;

/// A struct that begins with its size as a `usize`, and for which all zeros are a value.
///
/// A new field goes after the old size, padding included.
pub unsafe trait Growing: Copy {
    /// Its size in the first version that had it.
    const FIRST_SIZE: usize = size_of::<Self>();
}

/// What the game gets back in its callbacks.
#[derive(Clone, Copy)]
pub struct User(*mut c_void);

// SAFETY: each callback's contract says on which threads it is called.
unsafe impl Send for User {}
// SAFETY: the same.
unsafe impl Sync for User {}

impl User {
    pub fn new(user: *mut c_void) -> Self {
        Self(user)
    }

    pub fn get(self) -> *mut c_void {
        self.0
    }
}

pub fn required<T>(value: Option<T>, name: &str) -> Result<T> {
    value.ok_or_else(|| Error::new(EwResult::NullPointer, format!("`{name}` is null")))
}

fn not_null<T>(pointer: *const T, name: &str) -> Result<()> {
    required((!pointer.is_null()).then_some(()), name)
}

pub unsafe fn read<T: Copy>(pointer: *const T, name: &str) -> Result<T> {
    not_null(pointer, name).map(|()| pointer.read_unaligned())
}

pub unsafe fn text<'a>(pointer: *const c_char, name: &str) -> Result<&'a str> {
    not_null(pointer, name)?;
    CStr::from_ptr(pointer).to_str().map_err(|_| Error::invalid(format!("`{name}` is not UTF-8")))
}

/// An empty one may be null.
pub unsafe fn slice<'a, T>(pointer: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    not_null(pointer, name)?;
    if !pointer.is_aligned() || count > isize::MAX as usize / size_of::<T>() {
        return Err(Error::invalid(format!("`{name}` is misaligned or too long")));
    }
    Ok(std::slice::from_raw_parts(pointer, count))
}

/// What the game gets for a slice: null if it is empty.
pub fn start<T, U>(items: &[T]) -> *const U {
    if items.is_empty() { std::ptr::null() } else { items.as_ptr().cast() }
}

pub fn zeroed<T: Growing>() -> T {
    // SAFETY: see `Growing`.
    unsafe { std::mem::zeroed() }
}

fn checked_size<T: Growing>(size: usize, name: &str) -> Result<usize> {
    (T::FIRST_SIZE..=LARGEST_STRUCT).contains(&size).then_some(size).ok_or_else(|| {
        Error::invalid(format!("the `size` of `{name}` is {size}; set it to the struct's sizeof"))
    })
}

unsafe fn size_at<T: Growing>(pointer: *const T, name: &str) -> Result<usize> {
    checked_size::<T>(read(pointer.cast::<usize>(), name)?, name)
}

/// Fields that an older game lacks are zero, and those of a newer one are left out.
pub unsafe fn read_sized<T: Growing>(pointer: *const T, name: &str) -> Result<T> {
    let (size, mut value) = (size_at(pointer, name)?, MaybeUninit::<T>::zeroed());
    value
        .as_mut_ptr()
        .cast::<u8>()
        .copy_from_nonoverlapping(pointer.cast(), size.min(size_of::<T>()));
    Ok(value.assume_init())
}

pub unsafe fn read_optional<T: Growing>(pointer: *const T, name: &str) -> Result<Option<T>> {
    (!pointer.is_null()).then(|| read_sized(pointer, name)).transpose()
}

/// The items of an array, whose stride is the first one's size.
pub unsafe fn read_all<T: Growing>(
    pointer: *const T,
    count: usize,
    name: &str,
) -> Result<impl Iterator<Item = Result<T>>> {
    let stride = if count == 0 { 0 } else { size_at(pointer, name)? };
    Ok((0..count).map(move |index| read_sized(pointer.byte_add(index * stride), name)))
}

/// Where a result goes. It is checked before the work is done.
pub struct Output<T> {
    pointer: *mut T,
    /// The game's size of a [`Growing`] struct.
    size: Option<usize>,
}

impl<T> Output<T> {
    pub unsafe fn new(pointer: *mut T, name: &str) -> Result<Self> {
        not_null(pointer, name).map(|()| Self { pointer, size: None })
    }

    pub unsafe fn optional(pointer: *mut T) -> Option<Self> {
        (!pointer.is_null()).then_some(Self { pointer, size: None })
    }

    pub unsafe fn sized(pointer: *mut T, name: &str) -> Result<Self>
    where
        T: Growing,
    {
        Self::with_size(pointer, size_at(pointer, name)?, name)
    }

    pub unsafe fn with_size(pointer: *mut T, size: usize, name: &str) -> Result<Self>
    where
        T: Growing,
    {
        not_null(pointer, name)?;
        Ok(Self { pointer, size: Some(checked_size::<T>(size, name)?) })
    }

    /// It cannot fail, and gives a result so that it can end a call.
    pub fn set(self, value: T) -> Result<()> {
        let (bytes, size) = (self.pointer.cast::<u8>(), self.size.unwrap_or(size_of::<T>()));
        // SAFETY: it was made from a pointer that is valid for this many bytes.
        unsafe {
            bytes.write_bytes(0, size);
            bytes.copy_from_nonoverlapping((&raw const value).cast(), size.min(size_of::<T>()));
            self.size.into_iter().for_each(|size| bytes.cast::<usize>().write_unaligned(size));
        }
        Ok(())
    }
}
