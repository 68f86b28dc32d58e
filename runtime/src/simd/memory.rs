//! Prefetching and transposing, which portable SIMD lacks. Neither changes any result.

use super::*;
use fearless_simd::f32x4;

/// The bytes that are fetched together.
pub const LINE: usize = 64;

/// Asks for some cache lines from an address, which need not be valid, to be fetched.
#[inline(always)]
pub fn prefetch<T>(address: *const T, lines: usize) {
    #[cfg(target_arch = "x86_64")]
    if let Some(sse2) = Level::baseline().as_sse2() {
        for line in 0..lines {
            x86::prefetch(sse2, address.cast::<u8>().wrapping_add(LINE * line));
        }
    }
    let _ = (address, lines);
}

/// The same for the first item of a slice.
#[inline(always)]
pub fn prefetch_first<T>(items: &[T]) {
    prefetch(items.as_ptr(), size_of::<T>().div_ceil(LINE) + 1);
}

/// Turns eight rows of eight numbers into eight structs of eight numbers.
#[inline(always)]
pub fn transpose<S: Simd>(
    out: &mut [[[f32; 4]; 2]; LANES],
    [a, b, c, d, e, f, g, h]: [f32x8<S>; 8],
) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.simd.level().as_avx2() {
        return x86::transpose(
            avx2,
            out,
            [a.into(), b.into(), c.into(), d.into(), e.into(), f.into(), g.into(), h.into()],
        );
    }
    scatter(out, 0, [a, b, c, d]);
    scatter(out, 1, [e, f, g, h]);
}

/// Writes four numbers of each of eight structs, which are `STRIDE` fours long.
#[inline(always)]
pub fn scatter<S: Simd, const STRIDE: usize>(
    out: &mut [[[f32; 4]; STRIDE]; LANES],
    place: usize,
    [a, b, c, d]: [f32x8<S>; 4],
) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = a.simd.level().as_avx2() {
        let pairs = x86::transpose_halves(avx2, [a.into(), b.into(), c.into(), d.into()]);
        for (index, pair) in pairs.into_iter().enumerate() {
            [out[index][place], out[index + 4][place]] = bytemuck::cast(pair);
        }
        return;
    }
    let (a, b, c, d) = (a.split(), b.split(), c.split(), d.split());
    scatter_half(&mut out[..4], place, [a.0, b.0, c.0, d.0]);
    scatter_half(&mut out[4..], place, [a.1, b.1, c.1, d.1]);
}

#[inline(always)]
fn scatter_half<S: Simd, const STRIDE: usize>(
    out: &mut [[[f32; 4]; STRIDE]],
    place: usize,
    [a, b, c, d]: [f32x4<S>; 4],
) {
    let [a, b, c, d] = transpose_four([a, b, c, d]);
    out[0][place] = a.to_array();
    out[1][place] = b.to_array();
    out[2][place] = c.to_array();
    out[3][place] = d.to_array();
}

/// The reverse of [`scatter`]: `four(lane)` gives four numbers of one struct.
#[inline(always)]
pub fn gather<S: Simd>(simd: S, four: impl Fn(usize) -> [f32; 4]) -> [f32x8<S>; 4] {
    macro_rules! half {
        ($($lane:literal)*) => { transpose_four([$(f32x4::load_array(simd, four($lane))),*]) };
    }
    let ([a, b, c, d], [e, f, g, h]) = (half!(0 1 2 3), half!(4 5 6 7));
    [a.combine(e), b.combine(f), c.combine(g), d.combine(h)]
}

#[inline(always)]
fn transpose_four<S: Simd>([a, b, c, d]: [f32x4<S>; 4]) -> [f32x4<S>; 4] {
    let (ac, bd) = (a.interleave(c), b.interleave(d));
    let (first, second) = (ac.0.interleave(bd.0), ac.1.interleave(bd.1));
    [first.0, first.1, second.0, second.1]
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn prefetch(sse2: Sse2, address: *const u8) {
            _mm_prefetch::<_MM_HINT_T1>(address.cast());
        }
    );

    fearless_simd::kernel!(
        /// Transposes the low 128 bits of four rows, and the high 128 bits, each by themselves.
        #[inline(always)]
        pub fn transpose_halves(avx2: Avx2, rows: [__m256; 4]) -> [__m256; 4] {
            let [a, b, c, d] = rows;
            let (low, high) = (
                (_mm256_unpacklo_ps(a, b), _mm256_unpacklo_ps(c, d)),
                (_mm256_unpackhi_ps(a, b), _mm256_unpackhi_ps(c, d)),
            );
            [
                _mm256_shuffle_ps::<0x44>(low.0, low.1),
                _mm256_shuffle_ps::<0xee>(low.0, low.1),
                _mm256_shuffle_ps::<0x44>(high.0, high.1),
                _mm256_shuffle_ps::<0xee>(high.0, high.1),
            ]
        }
    );

    fearless_simd::kernel!(
        #[inline(always)]
        pub fn transpose(avx2: Avx2, out: &mut [[[f32; 4]; 2]; 8], rows: [__m256; 8]) {
            let [a, b, c, d, e, f, g, h] = rows;
            let (front, back) =
                (transpose_halves(avx2, [a, b, c, d]), transpose_halves(avx2, [e, f, g, h]));
            for index in 0..4 {
                out[index] =
                    bytemuck::cast(_mm256_permute2f128_ps::<0x20>(front[index], back[index]));
                out[index + 4] =
                    bytemuck::cast(_mm256_permute2f128_ps::<0x31>(front[index], back[index]));
            }
        }
    );
}
