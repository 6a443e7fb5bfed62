//! Large zeroed arrays. They are read at random, so they ask for huge pages, and a failure to get
//! one is an error and not an abort.

use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

use crate::run::describe_bytes;
use crate::{Error, Result};

const HUGE_PAGE: usize = 2 << 20;

pub(crate) enum Buffer<T> {
    Heap(Vec<T>),
    Mapped {
        map: MmapMut,
        start: usize,
        bytes: usize,
    },
}

impl<T: Pod> Buffer<T> {
    pub(crate) fn zeroed(len: usize) -> Result<Self> {
        let bytes = len.saturating_mul(size_of::<T>());
        if bytes < HUGE_PAGE / 4 {
            return Ok(Self::Heap(bytemuck::zeroed_vec(len)));
        }
        let map = MmapMut::map_anon(bytes.saturating_add(2 * HUGE_PAGE)).map_err(|error| {
            let size = describe_bytes(bytes as f64);
            Error::Limit(format!(
                "cannot get {size} of memory: {error}; set a lower --memory"
            ))
        })?;
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self::Mapped {
            start: map.as_ptr().align_offset(HUGE_PAGE),
            map,
            bytes,
        })
    }
}

impl<T> Default for Buffer<T> {
    fn default() -> Self {
        Self::Heap(Vec::new())
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Heap(items) => items,
            Self::Mapped { map, start, bytes } => bytemuck::cast_slice(&map[*start..][..*bytes]),
        }
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Heap(items) => items,
            Self::Mapped { map, start, bytes } => {
                bytemuck::cast_slice_mut(&mut map[*start..][..*bytes])
            }
        }
    }
}
