//! The cores and the memory that this process may use.

use std::path::Path;
use std::sync::OnceLock;

use sysinfo::{MemoryRefreshKind, System};

/// What is assumed of a system that does not tell its memory.
const UNKNOWN_MEMORY: u64 = 2 << 30;

pub(super) fn cores() -> usize {
    static CORES: OnceLock<usize> = OnceLock::new();
    *CORES.get_or_init(|| std::thread::available_parallelism().map_or(1, usize::from))
}

/// The bytes that are free, within the limits of a container or a batch job.
pub(super) fn free_memory() -> f64 {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    let free = if system.total_memory() == 0 {
        UNKNOWN_MEMORY
    } else {
        system.available_memory()
    };
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    group_limits(&groups, Path::new("/sys/fs/cgroup")).fold(free, u64::min) as f64
}

/// The memory limits of the control groups that `groups` lists, and of their ancestors. `sysinfo`
/// reads the root group alone, which misses the limit of a batch job.
fn group_limits(groups: &str, root: &Path) -> impl Iterator<Item = u64> {
    let files =
        groups
            .lines()
            .filter_map(|line| match line.splitn(3, ':').collect::<Vec<_>>()[..] {
                [_, "", path] => Some(("", path, "memory.max")),
                [_, "memory", path] => Some(("memory", path, "memory.limit_in_bytes")),
                _ => None,
            });
    files.flat_map(move |(mount, path, name)| {
        Path::new(path.trim_start_matches('/'))
            .ancestors()
            .filter_map(move |group| {
                std::fs::read_to_string(root.join(mount).join(group).join(name))
                    .ok()?
                    .trim()
                    .parse()
                    .ok()
            })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_limits_of_enclosing_groups_are_found() {
        let root = tempfile::tempdir().unwrap();
        let files = [
            ("job/memory.max", "4096\n"),
            ("job/step/memory.max", "max\n"),
            ("memory/memory.limit_in_bytes", "512\n"),
        ];
        for (name, text) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        let limits: Vec<_> = group_limits(
            "0::/job/step\n4:memory:/docker/a\n5:cpu:/job\n",
            root.path(),
        )
        .collect();
        assert_eq!(limits, [4096, 512]);
    }
}
