//! Adds up the shards of a run.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use rangemap::RangeSet;

use super::question::Kind;
use super::run::Run;
use super::{Answer, Question};
use crate::run::{Checkpoint, Context, Ledger, Tally};
use crate::{Error, Options, Result, Shard};

/// A shard, and the file that it came from.
type Part = (PathBuf, Run);

/// The answers of the run whose shards lie in `directories`, one for each prime, in rising order.
///
/// A shard that occurs twice counts once. A prime whose shards are missing or unfinished gets an
/// [`Error::Io`] that names them, and the whole call fails if the shards are of different runs.
pub fn merge(directories: &[impl AsRef<Path>], options: &Options) -> Result<Vec<Result<Answer>>> {
    let (context, mut parts) = (Context::new(options)?, Vec::new());
    for directory in directories {
        for (path, ledger) in Checkpoint::read_all(directory.as_ref())? {
            parts.push((path.clone(), Run::restore(ledger, &path)?));
        }
    }
    if parts.is_empty() {
        let names: Vec<_> = directories
            .iter()
            .map(|directory| directory.as_ref().display().to_string())
            .collect();
        return Err(Error::Io(format!(
            "there are no shards in {}",
            names.join(", ")
        )));
    }
    // A command that was refused or stopped at once leaves files with no work. Beside the work of
    // another command they mean nothing.
    let has_work = |run: &Run| run.ledger.has_work();
    let main = parts
        .iter()
        .find(|(_, run)| has_work(run) && !is_whole_bound(run));
    let parts = parts.iter().filter(|(_, run)| {
        has_work(run) || run.is_done() || main.is_none_or(|main| same_command(&main.1, run))
    });
    // A bounded `min` keeps a whole file for each bound that it tried. They are no other job.
    let (mut bounds, shards): (Vec<_>, Vec<_>) = parts.partition(|(_, run)| is_whole_bound(run));
    if let Some(pair) = shards
        .windows(2)
        .find(|pair| !same_command(&pair[0].1, &pair[1].1))
    {
        return Err(another_job(pair[0], pair[1]));
    }
    let mut primes: BTreeMap<_, Vec<&Part>> = BTreeMap::new();
    for part @ (_, run) in &shards {
        let prime = run.question.prime().value();
        primes.entry(prime).or_default().push(part);
    }
    // A prime that has only such files gets the best bound that is finished.
    bounds.sort_by_key(|(_, run)| (!run.is_done(), bound_depth(run)));
    for part @ (_, run) in bounds {
        let prime = run.question.prime().value();
        primes.entry(prime).or_insert_with(|| vec![part]);
    }
    Ok(primes
        .values()
        .map(|own| add_up(own, &shards)?.answer(&context))
        .collect())
}

fn is_whole_bound(run: &Run) -> bool {
    run.ledger.shard == Shard::WHOLE && bound_depth(run).is_some()
}

fn bound_depth(run: &Run) -> Option<usize> {
    match run.question.0.kind {
        Kind::Bound { depth } => Some(depth),
        _ => None,
    }
}

/// Whether one command, with a list of primes, can have left both.
fn same_command(a: &Run, b: &Run) -> bool {
    let (x, y) = (&a.question.0, &b.question.0);
    let is_ts = |run: &Run| run.question.family().is_ok_and(|f| f.is_tonelli_shanks());
    let same_kind = match (&x.kind, &y.kind) {
        // `--ts` names another order for each prime, and `--at-least` another depth.
        (Kind::Degrees { order: Some(_) }, Kind::Degrees { order: Some(_) }) if is_ts(a) => {
            is_ts(b)
        }
        (Kind::Bound { depth: m }, Kind::Bound { depth: n }) => x.p.r() + n == y.p.r() + m,
        (Kind::Halfsum { .. } | Kind::Lowest { .. }, _) => x == y,
        (one, other) => one == other,
    };
    same_kind
        && (x.method, x.split, a.ledger.shard.count) == (y.method, y.split, b.ledger.shard.count)
}

fn another_job((path, run): &Part, (other_path, other): &Part) -> Error {
    Error::Io(format!(
        "{} is of another job ({}, shard {}) than {} ({}, shard {}); merge one job at a time",
        other_path.display(),
        other.question,
        other.ledger.shard,
        path.display(),
        run.question,
        run.ledger.shard
    ))
}

/// The whole run of one prime. `all` has the shards of every prime.
fn add_up(parts: &[&Part], all: &[&Part]) -> Result<Run> {
    let (path, first) = parts[0];
    let (question, count): (&Question, _) = (&first.question, first.ledger.shard.count);
    let mut finished: BTreeMap<u32, &Part> = BTreeMap::new();
    for part @ (own_path, run) in parts {
        if run.ledger.plan != first.ledger.plan {
            return Err(Error::Io(format!(
                "{} and {} follow different plans; run all shards with one version of sqrtpoly",
                path.display(),
                own_path.display()
            )));
        }
        let twin = run
            .is_done()
            .then(|| finished.insert(run.ledger.shard.index, part))
            .flatten();
        if let Some((twin_path, _)) =
            twin.filter(|twin| !same_result(&twin.1.ledger.tally, &run.ledger.tally))
        {
            return Err(Error::Io(format!(
                "{} and {} are one shard with two results; run it again",
                twin_path.display(),
                own_path.display()
            )));
        }
    }
    if finished.len() < count as usize {
        let started: BTreeSet<_> = parts.iter().map(|part| part.1.ledger.shard.index).collect();
        let (unfinished, missing): (Vec<_>, Vec<_>) = (1..=count)
            .filter(|index| !finished.contains_key(index))
            .partition(|index| started.contains(index));
        // A shard of a list starts a file for each prime, so one that has only others is not of this run.
        let stranger = all
            .iter()
            .find(|(_, run)| missing.binary_search(&run.ledger.shard.index).is_ok());
        let lacks = [("missing", missing), ("unfinished", unfinished)]
            .map(|(state, shards)| describe(&shards, count, state));
        let stranger = stranger.map_or(String::new(), |(path, run)| {
            format!(" ({} is of another job, {})", path.display(), run.question)
        });
        return Err(Error::Io(format!(
            "{question} has no result yet: {}{stranger}",
            lacks.into_iter().flatten().collect::<Vec<_>>().join("; ")
        )));
    }
    let Ledger {
        job, plan, units, ..
    } = first.ledger.clone();
    let mut whole = Ledger::new(job, plan, units, Shard::WHOLE);
    for (_, run) in finished.values() {
        whole.record(run.ledger.shard.range(units), run.ledger.tally.clone());
    }
    Run::restore(whole, path)
}

/// Equality, but for counters that were never touched.
fn same_result(a: &Tally, b: &Tally) -> bool {
    let counter = |tally: &Tally, i: usize| tally.counts.get(i).cloned().unwrap_or_default();
    a.orbits == b.orbits
        && (0..a.counts.len().max(b.counts.len())).all(|i| counter(a, i) == counter(b, i))
}

/// Such as "shards 2/8, 5/8 to 7/8 are missing".
fn describe(shards: &[u32], count: u32, state: &str) -> Option<String> {
    let runs: RangeSet<u32> = shards.iter().map(|&index| index..index + 1).collect();
    let name = |index| Shard { index, count }.to_string();
    let names = runs.iter().flat_map(|run| match run.len() {
        ..=4 => run.clone().map(name).collect(),
        _ => vec![format!("{} to {}", name(run.start), name(run.end - 1))],
    });
    let names = names.collect::<Vec<_>>().join(", ");
    match shards.len() {
        0 => None,
        1 => Some(format!("shard {names} is {state}")),
        _ => Some(format!("shards {names} are {state}")),
    }
}
