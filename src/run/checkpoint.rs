//! A ledger on disk: one file for each job and shard, replaced atomically. docs/long-runs.md has
//! the format.

use std::fs::{self, File, TryLockError};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde_json::Value;

use super::{Ledger, Shard};
use crate::{Error, Result};

const MAGIC: &str = "sqrtpoly-state";
const VERSION: u32 = 1;
const EXTENSION: &str = "state";
/// The time between two routine saves is the age of the run, up to this. So a run that is killed
/// again and again soon after it starts still gets on.
const MAX_INTERVAL: Duration = Duration::from_secs(2);
/// No ledger comes near this size, so a larger file is not read to its end.
const MAX_BYTES: u64 = 1 << 28;

/// The right to write one state file, held as long as this value lives.
pub(crate) struct Checkpoint {
    path: PathBuf,
    /// Where the next version is written before it replaces the file.
    draft: PathBuf,
    _lock: File,
    opened: Instant,
    next_save: Instant,
}

impl Checkpoint {
    /// Locks the file of `job` and `shard` in `directory`, and reads it if it exists. `label` goes
    /// into the file's name, for people.
    pub(crate) fn open(
        directory: &Path,
        label: &str,
        job: &Value,
        shard: Shard,
    ) -> Result<(Self, Option<Ledger>)> {
        fs::create_dir_all(directory).map_err(failure("use the state directory", directory))?;
        // Another crate in the build can make `serde_json` keep the order of keys.
        let mut sorted = job.clone();
        sorted.sort_all_objects();
        let hash = crc32fast::hash(sorted.to_string().as_bytes());
        let name = format!(
            "{label}-{hash:08x}-{}of{}.{EXTENSION}",
            shard.index, shard.count
        );
        let path = directory.join(name);
        let lock = (File::options().create(true).append(true))
            .open(path.with_extension("lock"))
            .map_err(failure("write in the state directory", directory))?;
        let draft = match lock.try_lock() {
            Ok(()) => path.with_extension("tmp"),
            Err(TryLockError::WouldBlock) => {
                return Err(Error::Io(format!(
                    "{} is in use by another process; wait for it, or give each process its own --shard",
                    path.display()
                )));
            }
            // Some cluster file systems have no locks. With a draft of its own, each save is whole
            // and right by itself, so two writers can only repeat each other's work.
            Err(TryLockError::Error(_)) => path.with_extension(unique_draft()),
        };
        let exists = path.try_exists().map_err(failure("read", &path))?;
        let ledger = exists.then(|| read(&path)).transpose()?;
        if let Some(other) = ledger
            .as_ref()
            .filter(|l| (&l.job, l.shard) != (job, shard))
        {
            return Err(Error::Io(format!(
                "{} belongs to another job, shard {} of {}; move it away or use another --state",
                path.display(),
                other.shard,
                other.job
            )));
        }
        Ok((
            Self {
                path,
                draft,
                _lock: lock,
                opened: Instant::now(),
                next_save: Instant::now(),
            },
            ledger,
        ))
    }

    /// Fails now if a file could not be opened in `directory` later.
    pub(crate) fn expect_writable(directory: &Path) -> Result<()> {
        fs::create_dir_all(directory).map_err(failure("use the state directory", directory))?;
        let probe = directory.join(unique_draft());
        (File::create(&probe).map(drop))
            .and_then(|()| fs::remove_file(&probe))
            .map_err(failure("write in the state directory", directory))
    }

    /// Every ledger in `directory` with its file, by name.
    pub(crate) fn read_all(directory: &Path) -> Result<Vec<(PathBuf, Ledger)>> {
        let mut paths: Vec<PathBuf> = fs::read_dir(directory)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect())
            .map_err(failure("read the state directory", directory))?;
        paths.retain(|path| path.extension().is_some_and(|e| e == EXTENSION) && !is_hidden(path));
        paths.sort();
        paths
            .into_iter()
            .map(|path| read(&path).map(|ledger| (path, ledger)))
            .collect()
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn is_due(&self) -> bool {
        Instant::now() >= self.next_save
    }

    /// Replaces the file. On failure the old one stays as it was.
    pub(crate) fn save(&mut self, ledger: &Ledger) -> Result<()> {
        let draft = &self.draft;
        let write = || {
            let body = serde_json::to_string(ledger)?;
            let sum = crc32fast::hash(body.as_bytes());
            let mut file = File::create(draft)?;
            file.write_all(format!("{MAGIC} {VERSION} {sum:08x}\n{body}\n").as_bytes())?;
            file.sync_all()?;
            fs::rename(draft, &self.path)
        };
        let outcome = write();
        if outcome.is_err() {
            let _ = fs::remove_file(draft);
        }
        self.next_save = Instant::now() + self.opened.elapsed().min(MAX_INTERVAL);
        outcome.map_err(failure("write", &self.path))
    }
}

fn unique_draft() -> String {
    format!(
        "{:016x}.tmp",
        RandomState::new().hash_one(std::process::id())
    )
}

/// Copies made on macOS carry a `._name` beside each file.
fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn failure(action: &str, path: &Path) -> impl FnOnce(io::Error) -> Error {
    let what = format!("cannot {action} {}", path.display());
    move |error| match error.kind() {
        ErrorKind::AlreadyExists => Error::Io(format!("{what}: it is not a directory")),
        _ => Error::Io(format!("{what}: {error}")),
    }
}

fn read(path: &Path) -> Result<Ledger> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes))
        .map_err(failure("read", path))?;
    let damaged = |cause: &str| {
        Error::Io(format!(
            "{} is damaged: {cause}; restore it, or delete it to do its work again",
            path.display()
        ))
    };
    let text = String::from_utf8_lossy(&bytes);
    let (header, body) = text
        .split_once('\n')
        .ok_or_else(|| damaged("it is cut short"))?;
    let words: Vec<_> = header.split_whitespace().collect();
    let [MAGIC, version, ref rest @ ..] = words[..] else {
        return Err(damaged("its first line is not a state header"));
    };
    match version.parse::<u32>() {
        Ok(VERSION) => {}
        Ok(newer) if newer > VERSION => {
            return Err(Error::Io(format!(
                "{} has format version {newer}, and this sqrtpoly reads up to {VERSION}; use a newer sqrtpoly",
                path.display()
            )));
        }
        _ => return Err(damaged("its version cannot be read")),
    }
    let body = body.trim_end();
    let sum = Ok(crc32fast::hash(body.as_bytes()));
    if !matches!(rest, [stated] if u32::from_str_radix(stated, 16) == sum) {
        return Err(damaged("its checksum does not match"));
    }
    let ledger: Ledger = serde_json::from_str(body).map_err(|error| damaged(&error.to_string()))?;
    if !ledger.keeps_to_its_shard() {
        return Err(damaged("it holds units of another shard"));
    }
    Ok(ledger)
}
