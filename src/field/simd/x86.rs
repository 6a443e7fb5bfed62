//! [`Isa`] for AVX2 and AVX-512. A value of `V3` or `V4` proves that the instructions exist.
#![allow(unsafe_code)]

use std::arch::x86_64::{__m256i, __m512i, _MM_HINT_T0, _mm_prefetch};

use bytemuck::cast;
use pulp::x86::{V3, V4};

use super::{Isa, Shorts};

/// Defines operations on [`Shorts`] by instructions that each take one of its `$parts`.
macro_rules! lanewise {
    ($parts:ty: $($name:ident = $feature:ident.$instruction:ident),*) => {$(
        #[inline(always)]
        fn $name(self, a: Shorts, b: Shorts) -> Shorts {
            let (mut a, b): ($parts, $parts) = (cast(a), cast(b));
            for (a, b) in a.iter_mut().zip(b) {
                *a = self.$feature.$instruction(*a, b);
            }
            cast(a)
        }
    )*};
}

#[inline(always)]
pub(super) fn prefetch<T>(address: *const T) {
    // SAFETY: every x86-64 processor has SSE, and a prefetch cannot fault at any address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address.cast()) }
}

/// The mask that keeps a slot inside `table`, as a nonnegative index.
#[inline(always)]
fn wrap(table: &[u32]) -> i32 {
    assert!(!table.is_empty());
    (table.len() - 1) as i32 & i32::MAX
}

impl Isa for V3 {
    lanewise!([__m256i; 2]:
        add = avx2._mm256_add_epi16,
        sub = avx2._mm256_sub_epi16,
        and = avx2._mm256_and_si256,
        min = avx2._mm256_min_epu16,
        mul_low = avx2._mm256_mullo_epi16,
        mul_high = avx2._mm256_mulhi_epu16
    );

    #[inline(always)]
    fn test_bits(self, table: &[u32], slots: &[u32; 16], bits: &[u32; 16]) -> u16 {
        let (slots, bits): ([__m256i; 2], [__m256i; 2]) = (cast(*slots), cast(*bits));
        let (avx, avx2, mut found) = (self.avx, self.avx2, 0);
        for half in 0..2 {
            let slots = avx2._mm256_and_si256(slots[half], avx._mm256_set1_epi32(wrap(table)));
            // SAFETY: each index lies between 0 and the last index of `table`.
            let words = unsafe { avx2._mm256_i32gather_epi32::<4>(table.as_ptr().cast(), slots) };
            let full =
                avx2._mm256_cmpeq_epi32(avx2._mm256_and_si256(words, bits[half]), bits[half]);
            found |= (avx._mm256_movemask_ps(cast(full)) as u16) << (8 * half);
        }
        found
    }

    #[inline(always)]
    fn add_products(self, sums: [i32; 16], a: &[[i16; 2]; 16], b: &[[i16; 2]; 16]) -> [i32; 16] {
        let [sums, a, b]: [[__m256i; 2]; 3] = [cast(sums), cast(*a), cast(*b)];
        let avx2 = self.avx2;
        cast([
            avx2._mm256_add_epi32(sums[0], avx2._mm256_madd_epi16(a[0], b[0])),
            avx2._mm256_add_epi32(sums[1], avx2._mm256_madd_epi16(a[1], b[1])),
        ])
    }
}

impl Isa for V4 {
    lanewise!([__m512i; 1]:
        add = avx512bw._mm512_add_epi16,
        sub = avx512bw._mm512_sub_epi16,
        and = avx512f._mm512_and_si512,
        min = avx512bw._mm512_min_epu16,
        mul_low = avx512bw._mm512_mullo_epi16,
        mul_high = avx512bw._mm512_mulhi_epu16
    );

    #[inline(always)]
    fn test_bits(self, table: &[u32], slots: &[u32; 16], bits: &[u32; 16]) -> u16 {
        let (f, bits): (_, __m512i) = (self.avx512f, cast(*bits));
        let slots = f._mm512_and_si512(cast(*slots), f._mm512_set1_epi32(wrap(table)));
        // SAFETY: each index lies between 0 and the last index of `table`.
        let words = unsafe { f._mm512_i32gather_epi32::<4>(slots, table.as_ptr().cast()) };
        f._mm512_cmpeq_epi32_mask(f._mm512_and_si512(words, bits), bits)
    }

    #[inline(always)]
    fn add_products(self, sums: [i32; 16], a: &[[i16; 2]; 16], b: &[[i16; 2]; 16]) -> [i32; 16] {
        let products = self.avx512bw._mm512_madd_epi16(cast(*a), cast(*b));
        cast(self.avx512f._mm512_add_epi32(cast(sums), products))
    }
}
